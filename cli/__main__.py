"""`python -m midstory.cli`, for where the `midstory` script is not on the PATH."""

from .main import main

if __name__ == "__main__":
    main()
