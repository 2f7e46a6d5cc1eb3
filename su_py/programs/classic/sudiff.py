from su_py.cli.two_files import combine, short_name

run = combine
PROGRAM = short_name("diff", "subtract the second file from the first")
