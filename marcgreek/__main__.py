"""python -m marcgreek, for when the scripts folder is not on the PATH."""

if __name__ == "__main__":
    from marcgreek.cli import main

    main()
