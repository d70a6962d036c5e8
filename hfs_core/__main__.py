from hfs_core.cli import main

main(prog_name="hfs")
