"""``python -m tankbook``."""

from tankbook.cli import main

if __name__ == "__main__":
    main()
