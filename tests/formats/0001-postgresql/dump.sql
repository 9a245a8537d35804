SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.editorfw_facet_counts (
    collection text NOT NULL,
    entry text NOT NULL,
    records integer NOT NULL
);


CREATE TABLE public.editorfw_records (
    serial integer NOT NULL,
    collection text NOT NULL,
    id text NOT NULL,
    owner text,
    title text NOT NULL,
    version integer NOT NULL,
    changed double precision NOT NULL,
    changed_by text,
    is_deleted boolean NOT NULL,
    facets text NOT NULL
);


CREATE SEQUENCE public.editorfw_records_serial_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE public.editorfw_records_serial_seq OWNED BY public.editorfw_records.serial;


CREATE TABLE public.editorfw_schema (
    version_num character varying(32) NOT NULL
);


CREATE TABLE public.editorfw_secrets (
    name text NOT NULL,
    value text NOT NULL
);


CREATE TABLE public.editorfw_terms (
    collection text NOT NULL,
    field text NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    record integer NOT NULL
);


CREATE TABLE public.editorfw_transients (
    kind text NOT NULL,
    key text NOT NULL,
    topic text,
    expires double precision NOT NULL,
    anonymous_size bigint NOT NULL,
    content bytea NOT NULL
);


CREATE TABLE public.editorfw_users (
    name text NOT NULL,
    password_hash text NOT NULL,
    groups text NOT NULL
);


CREATE TABLE public.editorfw_versions (
    record integer NOT NULL,
    number integer NOT NULL,
    action text NOT NULL,
    author text,
    "time" double precision NOT NULL,
    files text NOT NULL,
    data bytea NOT NULL
);


CREATE TABLE public.editorfw_words (
    record integer NOT NULL,
    words tsvector NOT NULL
);


ALTER TABLE ONLY public.editorfw_records ALTER COLUMN serial SET DEFAULT nextval('public.editorfw_records_serial_seq'::regclass);


INSERT INTO public.editorfw_facet_counts VALUES
	('books', 'placeHull', 1);


INSERT INTO public.editorfw_records VALUES
	(2, 'books', 'deleted', 'bob', 'Mühlen', 2, 1798148721.4159222, 'ada', true, 'placeHull'),
	(1, 'books', 'kept', 'bob', 'Mühlen', 2, 1798148722.7892697, 'ada', false, 'placeHull');


INSERT INTO public.editorfw_schema VALUES
	('0001');


INSERT INTO public.editorfw_secrets VALUES
	('signing', '5da1d3196e9a725619e6c630b804d95ad8ec9865af01e9466a44b8c5585f0278');


INSERT INTO public.editorfw_terms VALUES
	('books', '<place', 'hull', 2),
	('books', '<_title', 'muhlen', 2),
	('books', 'place', 'hull', 2),
	('books', '>_title', 'muhlen', 2),
	('books', '=place', 'Hull', 2),
	('books', '>place', 'hull', 2),
	('books', '<place', 'hull', 1),
	('books', '<_title', 'muhlen', 1),
	('books', 'place', 'hull', 1),
	('books', '>_title', 'muhlen', 1),
	('books', '=place', 'Hull', 1),
	('books', '>place', 'hull', 1);


INSERT INTO public.editorfw_transients VALUES
	('snapshot', '9ab11ea57fd95c746017b27019602fa89b370833317be3c4ee3e8ece3641cb34', NULL, 1800740721.461211, 0, '\x3c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c2f723e'),
	('kept', 'j18mXOlXdaWFr8bj/0', NULL, 1800740722.7938414, 0, '\x6b657074003c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c617574686f723e4d617273683c2f617574686f723e3c66696c653e612e7478743c2f66696c653e3c2f723e'),
	('upload', '79f076abdd19a752db7267bfff2f9022161d120dea919fdaca2ffdfc24ca8c96.5585655397af21ce', NULL, 1798152322.7982764, 0, '\x'),
	('session', 'b89976142ee197f6ba69c5d42b4a7b01f762e7dbdb0e0e7aa2621e6e26fb16c3', NULL, 1800740722.8171985, 0, '\x7b22656469746f7266772e647261667473223a2022665f59652d786331767863697a39684748507944573230735f4c397a696e51324868364d4f516c426d786b222c2022656469746f7266772e6c6f67696e223a205b22616461222c202233613762383831313631623138386137222c20313739383735333532302e393635323235355d7d'),
	('draft', 'yI0hIYwtIvYlH08r', 'wBGWyGoTRcx-C85QY5b7BKwos7_UWJfb7rePZQzQYgM', 1800740722.8463075, 0, '\x7b225f666f726d223a205b2257794a6c49697837665377784c434a6d5a47457a4e6a413059694973626e567362437875645778734c47353162477773496e6c4a4d47684a5758643053585a5a624567774f4849694c434a685a4745694c434a594e6e5a6a516c426f62585a574f55784f53324a614f484243576e466c496c302e714a334a3359663438554b3045314e506a4c4b725854524e41656d515967546d49646754574b5057396745225d2c20222f722f706c616365223a205b22225d2c20222f722f617574686f72223a205b22225d2c20222f722f7469746c65223a205b224472616674225d2c20225f646f223a205b226164643a2f722f617574686f72225d2c20222f722f66696c65223a205b5d2c20225f6b6570743a2f722f66696c65223a205b2267414141414142724c5a4a79567444634c6d4e6b334f614a6c6559797336654a526a785a6237587432687351684a416c6e336b61704b4e337358504d6e415732314972723047713170304b6c41666858346a796967726d6d6c63576f62486d795754732d5a6c313933415f325246486b426132564163494a417864663237766d35504e777762686f37464f5177364f7a3759746b6b444c55683872576e704345524a654a70644f6b7278306774555a5f772d76797a465457786f4768474a48643252783343316b30774e76724650695a303638766c356d70725958705449466b4c585f64476974553269766d5034326f497834514f68553d225d2c20225f70726576696577223a205b224472616674225d7d'),
	('upload', '8d906d61f92c9696387e566ecee255b733c79536074173a8eab915bad2d1fa28.a3f02daa00cb8307', NULL, 1800740722.8533065, 0, '\x');


INSERT INTO public.editorfw_users VALUES
	('ada', '$argon2id$v=19$m=65536,t=3,p=4$bSUDChX0mpWxmStBtovOyQ$uPqiyESck3sQXIN61566QB/VtvnFBivEbSnMix/y3v4', 'staff');


INSERT INTO public.editorfw_versions VALUES
	(1, 1, 'imported', 'bob', 1798148720.9813585, '{}', '\x3c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c2f723e'),
	(2, 1, 'imported', 'bob', 1798148720.9971983, '{}', '\x3c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c2f723e'),
	(2, 2, 'deleted', 'ada', 1798148721.4159222, '{}', '\x3c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c2f723e'),
	(1, 2, 'edited', 'ada', 1798148722.7892697, '{"a.txt": ["79f076abdd19a752db7267bfff2f9022161d120dea919fdaca2ffdfc24ca8c96", 4, "text/plain"]}', '\x3c3f786d6c2076657273696f6e3d27312e302720656e636f64696e673d2749534f2d383835392d31273f3e0d0a3c723e3c7469746c653e4dfc686c656e3c2f7469746c653e3c706c6163653e48756c6c3c2f706c6163653e3c617574686f723e4d617273683c2f617574686f723e3c66696c653e612e7478743c2f66696c653e3c2f723e');


INSERT INTO public.editorfw_words VALUES
	(2, '''_741d53cdhull'' ''hull'' ''muhlen'''),
	(1, '''_741d53cdhull'' ''a'' ''hull'' ''marsh'' ''muhlen'' ''txt''');


SELECT pg_catalog.setval('public.editorfw_records_serial_seq', 2, true);


ALTER TABLE ONLY public.editorfw_facet_counts
    ADD CONSTRAINT editorfw_facet_counts_pkey PRIMARY KEY (collection, entry);


ALTER TABLE ONLY public.editorfw_records
    ADD CONSTRAINT editorfw_records_id UNIQUE (collection, id);


ALTER TABLE ONLY public.editorfw_records
    ADD CONSTRAINT editorfw_records_pkey PRIMARY KEY (serial);


ALTER TABLE ONLY public.editorfw_schema
    ADD CONSTRAINT editorfw_schema_pkey PRIMARY KEY (version_num);


ALTER TABLE ONLY public.editorfw_secrets
    ADD CONSTRAINT editorfw_secrets_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.editorfw_terms
    ADD CONSTRAINT editorfw_terms_pkey PRIMARY KEY (collection, field, key, record);


ALTER TABLE ONLY public.editorfw_transients
    ADD CONSTRAINT editorfw_transients_pkey PRIMARY KEY (kind, key);


ALTER TABLE ONLY public.editorfw_users
    ADD CONSTRAINT editorfw_users_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.editorfw_versions
    ADD CONSTRAINT editorfw_versions_pkey PRIMARY KEY (record, number);


ALTER TABLE ONLY public.editorfw_words
    ADD CONSTRAINT editorfw_words_pkey PRIMARY KEY (record);


CREATE INDEX editorfw_records_changed ON public.editorfw_records USING btree (collection, is_deleted, changed);


CREATE INDEX editorfw_terms_record ON public.editorfw_terms USING btree (record, field);


CREATE INDEX editorfw_transients_expires ON public.editorfw_transients USING btree (expires, anonymous_size);


CREATE INDEX editorfw_transients_topic ON public.editorfw_transients USING btree (kind, topic);


CREATE INDEX editorfw_words_words ON public.editorfw_words USING gin (words);


ALTER TABLE ONLY public.editorfw_versions
    ADD CONSTRAINT editorfw_versions_record_fkey FOREIGN KEY (record) REFERENCES public.editorfw_records(serial);


