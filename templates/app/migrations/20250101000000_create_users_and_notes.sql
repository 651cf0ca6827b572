-- migrate:up
create table users (
  id varchar(36) primary key,
  name varchar(30) not null unique,
  password_hash text not null
);

create table notes (
  id varchar(36) primary key,
  author_id varchar(36) not null references users (id) on delete cascade,
  text text not null,
  visibility varchar(10) not null
);

-- migrate:down
drop table notes;
drop table users;
