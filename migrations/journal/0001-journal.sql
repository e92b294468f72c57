-- A path is TEXT when it is UTF-8, and a BLOB of its exact bytes otherwise. Times are milliseconds since 1970.

CREATE TABLE commands (
  id        INTEGER PRIMARY KEY AUTOINCREMENT,
  time      INTEGER NOT NULL,
  name      TEXT NOT NULL,
  summary   TEXT NOT NULL,
  catalog   TEXT NOT NULL,    -- the catalog that it kept up to date
  mounts    TEXT NOT NULL DEFAULT '[]', -- JSON: the mount points that it worked below, other than /
  state     TEXT NOT NULL,    -- running, tidying, done, undone or abandoned
  performed INTEGER NOT NULL, -- steps before this position are past unwinding, and can only be undone
  permanent INTEGER NOT NULL,
  undoes    INTEGER
);
CREATE INDEX unfinished_commands ON commands (id) WHERE state IN ('running', 'tidying');

CREATE TABLE steps (
  command  INTEGER NOT NULL,
  position INTEGER NOT NULL,
  step     TEXT NOT NULL, -- JSON: see src/operations/steps.ts
  PRIMARY KEY (command, position)
);

-- What gls has put, or set out to put, in a trash folder. The disk tells whether it is there.
CREATE TABLE trashed (
  id       INTEGER PRIMARY KEY AUTOINCREMENT,
  command  INTEGER NOT NULL,
  time     INTEGER NOT NULL,
  folder   TEXT NOT NULL,
  name     TEXT NOT NULL,
  path     TEXT NOT NULL,
  type     TEXT NOT NULL,
  identity TEXT NOT NULL,
  record   TEXT NOT NULL, -- the text of its .trashinfo file
  size     INTEGER NOT NULL,
  disk     INTEGER NOT NULL
);
CREATE INDEX trashed_by_identity ON trashed (identity);

-- Where gls made an entry anew in place of another, as a move across devices does, so that undoing an
-- earlier command still knows it.
CREATE TABLE heirs (
  identity TEXT NOT NULL,
  heir     TEXT NOT NULL,
  PRIMARY KEY (identity, heir)
) WITHOUT ROWID;
