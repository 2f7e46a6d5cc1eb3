"""Parameters, help, the runner and exit statuses: all that the programs share."""
