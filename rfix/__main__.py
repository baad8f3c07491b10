from rfix._cli.main import command

command(prog_name="rfix")
