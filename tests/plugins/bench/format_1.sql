-- A folder as hfs-bench 0.1.0 wrote it. It must keep opening, so never edit this.
BEGIN TRANSACTION;
CREATE TABLE environments (id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE);
INSERT INTO "environments" VALUES(1,'{"cpu": "AMD EPYC", "system": "Linux x86_64", "versions": {"Python": "3.11.7", "hfs-anneal": "0.1.0", "hfs-bench": "0.1.0", "hfs-bh": "0.1.0", "hfs-blptb": "0.1.0", "hfs-bneh": "0.1.0", "hfs-bnehspt": "0.1.0", "hfs-cds1": "0.1.0", "hfs-cds2": "0.1.0", "hfs-core": "0.1.0", "hfs-cpsat": "0.1.0", "hfs-dnn": "0.1.0", "hfs-fmch": "0.1.0", "hfs-gantt": "0.1.0", "hfs-jbh1": "0.1.0", "hfs-jbh2": "0.1.0", "hfs-mch": "0.1.0", "hfs-neh": "0.1.0", "hfs-nehlpt": "0.1.0", "hfs-numba": "0.1.0", "hfs-palmer": "0.1.0", "hfs-sptb": "0.1.0", "hfs-tables": "0.1.0", "hfs-wt1": "0.1.0", "hfs-wt2": "0.1.0", "numba": "0.68.1", "numpy": "2.4.6", "ortools": "9.15.6755"}}');
CREATE TABLE instances (hash TEXT PRIMARY KEY, data BLOB NOT NULL);
INSERT INTO "instances" VALUES('09c7570909deef714673',X'78011D8C3B0E80201404EFB2F56BD08E23D85A1A4290107DF2D10856C6BB0BB4B333FBC286D37AC8F4844038CE35432E980408D3004588C6EE9C5CC3824405C9440789CBF05DA55CCCD647CCAD997B53D8FAAC2F77EB2771811484C2B16BCBD84EEAD5A8D4F70376082610');
CREATE TABLE launches (began TEXT, engine TEXT, runs INTEGER, seconds REAL);
INSERT INTO "launches" VALUES('2026-12-21 13:05 UTC','2 local workers',2,1.43499040699998658965e+00);
CREATE TABLE plan (json TEXT NOT NULL);
INSERT INTO "plan" VALUES('{"kind": "bench", "shops": [["pair", "09c7570909deef714673", 2, 2]], "heuristics": {"neh": "561e7a551ca7ca5f5121", "as_given": "635b67a9be09ddba95ca"}, "seeds": [0], "time_limit": null, "limits": {}, "best_known": {}, "grids": [], "baseline": null, "as_published": false}');
CREATE TABLE runs (
    instance_hash TEXT NOT NULL, heuristic TEXT NOT NULL, fingerprint TEXT NOT NULL,
    seed INTEGER NOT NULL, time_limit REAL NOT NULL,
    makespan NUMERIC, lower_bound NUMERIC, cpu_seconds REAL, seconds REAL, evaluator TEXT,
    cut_short TEXT, error TEXT, timeout REAL, environment INTEGER, schedule BLOB,
    PRIMARY KEY (instance_hash, heuristic, fingerprint, seed, time_limit)
);
INSERT INTO "runs" VALUES('09c7570909deef714673','neh','561e7a551ca7ca5f5121',0,9e999,5,5,7.07923999999970909868e-04,7.07292000242887297645e-04,'numpy',NULL,NULL,NULL,1,X'78019BEC17EA1B10C9C850C650AD9E925A9C5CA46EA5A05E536AA8AEA3A09E965F54529498179F5F94920A12774BCC294E058A17672416A402F91AA63A0A469A3A0AB50A64032E46061646306000008C4D1BC5');
INSERT INTO "runs" VALUES('09c7570909deef714673','as_given','635b67a9be09ddba95ca',0,9e999,7,5,4.05212999999959855301e-04,4.04391999836661852896e-04,'numpy',NULL,NULL,NULL,1,X'78019BEC17EA1B10C9C850C650AD9E925A9C5CA46EA5A05E536AA8AEA3A09E965F54529498179F5F94920A12774BCC294E058A17672416A402F91AA63A0A469A3A0AB50A64032E066666164620606004008C6A1BC9');
COMMIT;
PRAGMA application_id = 1751544674;
PRAGMA user_version = 1;
