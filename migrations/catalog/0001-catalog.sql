-- A name or path is TEXT when it is UTF-8, and a BLOB of its exact bytes otherwise.
-- Times are milliseconds since 1970. NULL means unknown.

-- Every entry, stored in folder order. A root has parent 0 and its whole path as its name.
CREATE TABLE nodes (
  parent   INTEGER NOT NULL, -- folders.id
  name     TEXT NOT NULL,
  mode     INTEGER NOT NULL,
  size     INTEGER NOT NULL, -- 0 for a folder
  disk     INTEGER NOT NULL, -- of this entry alone
  mtime    INTEGER,
  created  INTEGER,
  accessed INTEGER,
  uid      INTEGER,
  gid      INTEGER,
  inode    INTEGER NOT NULL, -- hexadecimal text above 2^53
  links    INTEGER NOT NULL,
  device   INTEGER,          -- only for files with several hard links
  PRIMARY KEY (parent, name)
) WITHOUT ROWID;
CREATE INDEX nodes_by_size ON nodes (size) WHERE size >= 131072;
CREATE INDEX nodes_by_disk ON nodes (disk) WHERE disk >= 131072;
CREATE INDEX linked_nodes ON nodes (device, inode) WHERE device IS NOT NULL;

-- For each node that is a folder: its id, and totals over everything below it.
CREATE TABLE folders (
  id          INTEGER PRIMARY KEY AUTOINCREMENT, -- never reused, so an old result cannot name a new folder
  parent      INTEGER NOT NULL,
  name        TEXT NOT NULL,
  size        INTEGER NOT NULL,
  disk        INTEGER NOT NULL, -- with the folder's own blocks
  items       INTEGER NOT NULL,
  linked      INTEGER NOT NULL, -- names of hard-linked files
  unread      INTEGER NOT NULL, -- omissions that make the totals partial
  omitted     INTEGER NOT NULL, -- omissions of any kind
  mounted     INTEGER NOT NULL, -- 1 if it has been seen as a mount point
  fingerprint INTEGER NOT NULL, -- of its direct entries; 0 forces a comparison
  stamp       INTEGER NOT NULL  -- of its own times; 0 forces a reading
);
CREATE UNIQUE INDEX folders_by_name ON folders (parent, name);
CREATE INDEX folders_by_size ON folders (size) WHERE size >= 1048576;
CREATE INDEX folders_by_disk ON folders (disk) WHERE disk >= 1048576;
CREATE INDEX mounted_folders ON folders (mounted) WHERE mounted = 1;

-- A root that gls itself moved or trashed keeps its row here but has no folder, so that undo revives it.
CREATE TABLE roots (
  path        TEXT NOT NULL PRIMARY KEY,
  options     TEXT NOT NULL, -- JSON
  mount_point TEXT,
  indexed_at  INTEGER NOT NULL
) WITHOUT ROWID;

-- What scans left out. The name '' stands for the folder's whole content.
CREATE TABLE omissions (
  folder INTEGER NOT NULL,
  name   TEXT NOT NULL,
  kind   TEXT NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (folder, name)
) WITHOUT ROWID;

-- What was taken off a folder's totals, and so off its ancestors', because names of one file meet there.
CREATE TABLE overlaps (
  device INTEGER NOT NULL,
  inode  INTEGER NOT NULL,
  folder INTEGER NOT NULL,
  size   INTEGER NOT NULL,
  disk   INTEGER NOT NULL,
  PRIMARY KEY (device, inode, folder)
) WITHOUT ROWID;

-- The search index, derived from nodes. A pack covers the keys from its own up to the next pack's.
CREATE TABLE packs (
  id        INTEGER PRIMARY KEY,
  parent    INTEGER NOT NULL,
  name      TEXT NOT NULL,
  signature BLOB NOT NULL -- see src/catalog/search/signature.ts
);
CREATE UNIQUE INDEX packs_by_key ON packs (parent, name);
-- Apart, so that reading every signature touches few pages. See src/catalog/search/pack-format.ts.
CREATE TABLE pack_contents (
  id        INTEGER PRIMARY KEY,
  count     INTEGER NOT NULL,
  layout    BLOB NOT NULL,
  odd_names TEXT,
  names     TEXT NOT NULL
);
INSERT INTO packs VALUES (1, 1, '', x'');
INSERT INTO pack_contents VALUES (1, 0, x'', NULL, '');

-- History, as differences. A folder that came or went is one row with its totals.
CREATE TABLE revisions (
  id    INTEGER PRIMARY KEY,
  time  INTEGER NOT NULL,
  cause TEXT NOT NULL
);
CREATE TABLE differences (
  revision  INTEGER NOT NULL,
  path      TEXT NOT NULL,
  type      TEXT NOT NULL,
  time      INTEGER NOT NULL,
  was_there INTEGER NOT NULL,
  is_there  INTEGER NOT NULL,
  size      INTEGER NOT NULL,
  disk      INTEGER NOT NULL,
  PRIMARY KEY (revision, path, type)
) WITHOUT ROWID;

-- Content hashes, each good while its file's version is the same.
CREATE TABLE hashes (
  file    INTEGER PRIMARY KEY, -- made of the inode and the size
  version INTEGER NOT NULL,    -- a hash of the device, inode, size, mtime and ctime
  head    TEXT NOT NULL,       -- of the first block
  whole   TEXT,
  time    INTEGER NOT NULL
);

-- The one part of this schema that users' SQL may rely on.
CREATE VIEW files AS
WITH RECURSIVE located (id, prefix) AS (
  SELECT 0, ''
  UNION ALL
  SELECT folders.id, rtrim(located.prefix || folders.name, '/') || '/'
  FROM located JOIN folders ON folders.parent = located.id
)
SELECT
  located.prefix || nodes.name AS path,
  CASE WHEN nodes.parent > 0 OR nodes.name LIKE '%/' THEN CAST(nodes.name AS TEXT)
    ELSE substr(nodes.name || '', length(rtrim(nodes.name, replace(nodes.name, '/', ''))) + 1) END AS name,
  CASE nodes.mode & 61440 WHEN 32768 THEN 'file' WHEN 16384 THEN 'dir' WHEN 40960 THEN 'link' ELSE 'other' END AS type,
  coalesce(folders.size, nodes.size) AS size,
  coalesce(folders.disk, nodes.disk) AS disk,
  strftime('%Y-%m-%dT%H:%M:%fZ', nodes.mtime / 1000.0, 'unixepoch') AS mtime,
  strftime('%Y-%m-%dT%H:%M:%fZ', nodes.created / 1000.0, 'unixepoch') AS created,
  strftime('%Y-%m-%dT%H:%M:%fZ', nodes.accessed / 1000.0, 'unixepoch') AS accessed,
  CASE WHEN nodes.mode < 65536 THEN printf('%04o', nodes.mode & 4095) END AS mode,
  nodes.uid,
  nodes.gid,
  nodes.links,
  folders.items
FROM located
CROSS JOIN nodes ON nodes.parent = located.id
LEFT JOIN folders ON nodes.mode & 61440 = 16384 AND folders.parent = nodes.parent AND folders.name = nodes.name;
