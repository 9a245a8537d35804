-- The tables of a made-up library. `make run` puts them into data/books.sqlite.
CREATE TABLE language (id INTEGER PRIMARY KEY, code TEXT NOT NULL, name TEXT NOT NULL);
CREATE TABLE book (
    id INTEGER PRIMARY KEY,
    title TEXT NOT NULL,
    year INTEGER,
    language_id INTEGER REFERENCES language,
    changed TIMESTAMP
);
CREATE TABLE keyword (id INTEGER PRIMARY KEY, book_id INTEGER NOT NULL REFERENCES book, word TEXT NOT NULL);
CREATE TABLE person (id INTEGER PRIMARY KEY, family TEXT NOT NULL, given TEXT);
CREATE TABLE book_person (
    book_id INTEGER NOT NULL REFERENCES book,
    person_id INTEGER NOT NULL REFERENCES person,
    role TEXT,
    position INTEGER
);

INSERT INTO language VALUES (1, 'en', 'English'), (2, 'de', 'German'), (3, 'fr', 'French');
INSERT INTO book VALUES (1, 'Harbour time', 2021, 1, NULL);
INSERT INTO keyword VALUES (1, 1, 'Tides');
INSERT INTO person VALUES (1, 'Marsh', 'Ida');
INSERT INTO book_person VALUES (1, 1, 'author', 1);
