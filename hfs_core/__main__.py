from hfs_cli import main

main(prog_name="hfs")
