//! Reads the files of a project, following what they load.
