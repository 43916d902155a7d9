-- library.db is made from this file: sqlite3 library.db < data.sql
PRAGMA page_size = 512;
CREATE TABLE member (id INTEGER PRIMARY KEY, name TEXT, fine INTEGER);
CREATE TABLE item (code TEXT PRIMARY KEY, kind TEXT);
CREATE TABLE loan (member INTEGER REFERENCES member, item TEXT REFERENCES item);
INSERT INTO member VALUES (1, 'First reader', 0), (2, 'Second reader', 3), (3, 'Third reader', 0);
INSERT INTO item VALUES ('B 1', 'Book'), ('F 1', 'Film');
INSERT INTO loan VALUES (1, 'B 1');
