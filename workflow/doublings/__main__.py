from doublings.cli.main import main

main()
