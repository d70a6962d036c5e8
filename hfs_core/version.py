__version__ = "0.3.0"

PACKAGES = ("hfs_core", "hfs_cli", "hfs_formats", "hfs_replan", "hfs_views")
"""What the distribution hfs-core installs."""
