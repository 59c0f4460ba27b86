extends: default

rules:
  # An option that is commented out has no space after its `#`.
  comments: {require-starting-space: false}
  comments-indentation: disable
  document-start: disable
  line-length: {max: 110}
