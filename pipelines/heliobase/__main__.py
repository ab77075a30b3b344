from heliobase.cli import main

main()
