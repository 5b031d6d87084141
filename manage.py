#!/usr/bin/env python
from statusboard.cli import main

if __name__ == "__main__":
    main()
