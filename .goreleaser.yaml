version: 2
project_name: ledscope

before:
  hooks:
    - scripts/package-docs.sh

builds:
  - main: ./cmd/ledscope
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X github.com/ledscope/ledscope/internal/version.release={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - README.md
      - LICENSE
      - docs/*
      - { src: build/completions/*, dst: completions }
      - { src: build/man/*, dst: man }

nfpms:
  - formats: [deb]
    maintainer: The ledscope authors
    homepage: https://github.com/ledscope/ledscope
    description: Protocol analyzer for the buses of LED and LCD driver chips
    license: MIT
    section: electronics
    contents:
      - { src: build/completions/ledscope.bash, dst: /usr/share/bash-completion/completions/ledscope }
      - { src: build/completions/ledscope.zsh, dst: /usr/share/zsh/vendor-completions/_ledscope }
      - { src: build/completions/ledscope.fish, dst: /usr/share/fish/vendor_completions.d/ledscope.fish }
      - { src: build/man/*, dst: /usr/share/man/man1/ }
      - { src: LICENSE, dst: /usr/share/doc/ledscope/copyright }
      - { src: docs/*, dst: /usr/share/doc/ledscope/ }
