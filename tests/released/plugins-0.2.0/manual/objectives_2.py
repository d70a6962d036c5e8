import hfs_core as hfs
from hfs_core.testing import check_objective

hfs.load_plugins("extras")
check_objective("on_time")
shop = hfs.read("shop.json").replace(due=[7, 9, 20])
print(hfs.solve(shop, "mch", objective="on_time").cost)
