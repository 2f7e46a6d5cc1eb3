from su_py.launch import main

main("supy")
