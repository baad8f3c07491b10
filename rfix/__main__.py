from rfix.cli.main import command

command(prog_name="rfix")
