import { executeQuery, type ExecutionRequest, type ExecutionResources } from '../../src/core/execute-query.js';
import { loadSqlDataset, openSchema } from '../../src/core/open.js';

const schema = openSchema({
  schema: `
    CREATE TABLE teams (id INT PRIMARY KEY, name VARCHAR(10) NOT NULL, parent INT, KEY by_name (name(2)));
    CREATE TABLE players (
      id INT PRIMARY KEY, team INT, level TINYINT NOT NULL, score DECIMAL(5,1), joined DATE, tags JSON,
      KEY by_team (team), KEY by_level (level), KEY by_team_score (team, level, score),
      KEY by_tag ((CAST(tags AS UNSIGNED ARRAY))));
    CREATE TABLE games (id INT, year INT, PRIMARY KEY (id, year)) PARTITION BY RANGE (year) (
      PARTITION old VALUES LESS THAN (2020), PARTITION recent VALUES LESS THAN MAXVALUE);
    CREATE TABLE notes (id INT PRIMARY KEY, body TEXT, FULLTEXT KEY words (body));
    CREATE TABLE numbers (n INT PRIMARY KEY, tens INT NOT NULL, ones INT NOT NULL, KEY digits (tens, ones));`,
});

const numbers = Array.from({ length: 1000 }, (_, n) => `(${n}, ${Math.floor(n / 100)}, ${n % 100})`);

const { dataset } = loadSqlDataset(
  schema,
  `INSERT INTO teams VALUES (1, 'Reds', NULL), (2, 'Rebels', 1), (3, 'Blues', 1), (4, 'reds', 3);
   INSERT INTO players VALUES
     (1, 2, 1, 10.0, '2024-01-01', '[1, 2, 2]'), (2, 1, 2, 7.5, '2024-01-03', '[2]'),
     (3, 1, 1, NULL, '2024-01-04', '[]'), (4, NULL, 3, 7.5, NULL, NULL),
     (5, 2, 1, 3.0, '2024-02-01', '[3]'), (6, 1, 1, 12.0, '2024-02-02', '[1, 3]');
   INSERT INTO games VALUES (1, 2023), (2, 2001), (3, 2020), (4, 2019);
   INSERT INTO notes VALUES
     (1, 'The quick brown fox'), (2, 'A fox, a FOX and a dog'), (3, 'Brown bread is quicker'), (4, 'Café society'),
     (5, NULL);
   INSERT INTO numbers VALUES ${numbers.join()};`,
);

export const execute = (request: ExecutionRequest, resources: Partial<ExecutionResources> = {}) =>
  executeQuery(schema, request, { dataset, ...resources });
