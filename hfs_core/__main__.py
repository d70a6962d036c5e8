from hfs_cli import run

run()
