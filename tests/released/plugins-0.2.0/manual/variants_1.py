import hfs_core as hfs
from hfs_core.testing import check_variant

hfs.load_plugins("extras")
check_variant("buffer(k=2)")
shop = hfs.read().replace(variant="buffer(k=1)")
print(hfs.check(shop, hfs.solve(hfs.read(), "neh").schedule))  # a plain schedule breaks it
hfs.write(shop, "shop.json")  # holds "variant": {"name": "buffer", "k": 1}
