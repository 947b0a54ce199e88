//! The atoms behind a flow.
