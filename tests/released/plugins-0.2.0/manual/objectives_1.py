import hfs_core as hfs

shop = hfs.Instance(
    [[4, 3], [2, 6], [5, 1]],
    machines=[2, 1],
    jobs=["Desk", "Chair", "Stool"],
    release=[0, 0, 3],
    due=[7, 9, None],
    weights=[3, 1, 1],
)
result = hfs.solve(shop, "neh", objective="tardiness")
print(result.cost, result.schedule.late_jobs())
hfs.write(shop, "shop.json")
