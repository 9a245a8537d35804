from editorfw.cli import main

main(prog_name="editorfw")
