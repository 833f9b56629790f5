"""The `dynconn` command: a module per subcommand, each with `main(parser, arguments)`."""
