from unripple.cli import main

main()
