- id: hornflow-check
  name: hornflow check
  description: Find bugs in Prolog and Mercury code
  entry: hornflow check
  language: python
  files: (?i)(\.(pl|pro|prolog|plt|p|m|mlp)|(^|/)hornflow\.toml)$
  # A change can break a caller in another file, so the whole project is checked.
  pass_filenames: false
