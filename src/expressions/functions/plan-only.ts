import { BINARY } from '../../values/collations.js';
import { BIGINT, BOOLEAN, DOUBLE, GEOMETRY, JSON_TYPE, LONGBLOB, LONGTEXT } from '../../values/type-info.js';
import type { SqlType } from '../../values/types.js';
import type { FunctionDefinition, FunctionFamily } from './definition.js';
import { freshText, type Traits } from './signature.js';

const MANY = Infinity;

function declare(
  names: string,
  least: number,
  most: number,
  type: SqlType,
  traits?: Traits,
): [string, FunctionDefinition][] {
  const definition: FunctionDefinition = { arity: [least, most], type: () => type, nullable: true, ...traits };
  return names.split(' ').map((name) => [name, definition]);
}

const prefixed = (prefix: string, names: string, suffix = ''): string =>
  names.replace(/\S+/g, (name) => prefix + name + suffix);

const SHAPES =
  'geom geometry geomcoll geometrycollection line linestring mline multilinestring mpoint multipoint mpoly multipolygon point poly polygon';
const RELATIONS = 'contains disjoint equals intersects overlaps touches within';
const PREDICATE: Traits = { predicate: true };
const SIDE_EFFECT: Traits = { varies: 'row' };

/** Built-ins that have a type, so that queries using them plan, but cannot be evaluated. */
export const PLAN_ONLY_FUNCTIONS: FunctionFamily = Object.fromEntries([
  ...declare('point', 2, 2, GEOMETRY),
  ...declare('linestring polygon multipoint multilinestring multipolygon', 1, MANY, GEOMETRY),
  ...declare('geomcollection geometrycollection', 0, MANY, GEOMETRY),
  ...declare(
    `${prefixed('st_', SHAPES, 'fromtext')} ${prefixed('st_', SHAPES, 'fromwkb')} st_geomcollfromtxt st_geomfromgeojson`,
    1,
    3,
    GEOMETRY,
  ),
  ...declare(
    prefixed('st_', 'centroid convexhull endpoint envelope exteriorring startpoint swapxy validate'),
    1,
    1,
    GEOMETRY,
  ),
  ...declare(
    prefixed(
      'st_',
      'difference geometryn interiorringn intersection lineinterpolatepoint lineinterpolatepoints makeenvelope ' +
        'pointatdistance pointfromgeohash pointn simplify symdifference transform union',
    ),
    2,
    2,
    GEOMETRY,
  ),
  ...declare('st_buffer', 2, 5, GEOMETRY),
  ...declare(
    `${prefixed('st_', `${RELATIONS} crosses`)} ${prefixed('mbr', `${RELATIONS} coveredby covers`)}`,
    2,
    2,
    BOOLEAN,
    PREDICATE,
  ),
  ...declare(prefixed('st_', 'isclosed isempty issimple isvalid'), 1, 1, BOOLEAN, PREDICATE),
  ...declare(prefixed('st_', 'area latfromgeohash longfromgeohash'), 1, 1, DOUBLE),
  ...declare(prefixed('st_', 'latitude length longitude x y'), 1, 2, DOUBLE),
  ...declare(prefixed('st_', 'distance distance_sphere frechetdistance hausdorffdistance'), 2, 3, DOUBLE),
  ...declare(prefixed('st_', 'dimension numgeometries numinteriorring numinteriorrings numpoints'), 1, 1, BIGINT),
  ...declare('st_srid', 1, 2, BIGINT),
  ...declare('st_astext st_aswkt', 1, 2, LONGTEXT),
  ...declare('st_asbinary st_aswkb st_buffer_strategy', 1, 2, LONGBLOB),
  ...declare('st_asgeojson', 1, 3, JSON_TYPE),
  ...declare('st_geohash', 2, 3, freshText(100)),
  ...declare('st_geometrytype', 1, 1, freshText(20)),

  ...declare('aes_decrypt aes_encrypt', 2, 6, LONGBLOB),
  ...declare('compress uncompress', 1, 1, LONGBLOB),
  ...declare('weight_string', 1, 4, freshText(4096, BINARY)),
  ...declare('uncompressed_length validate_password_strength json_storage_free json_storage_size', 1, 1, BIGINT),
  ...declare('json_schema_valid', 2, 2, BOOLEAN, PREDICATE),
  ...declare('json_schema_validation_report', 2, 2, JSON_TYPE),
  ...declare('extractvalue gtid_subtract', 2, 2, LONGTEXT),
  ...declare('updatexml', 3, 3, LONGTEXT),
  ...declare('gtid_subset', 2, 2, BOOLEAN),
  ...declare('format_bytes format_pico_time statement_digest', 1, 1, freshText(64)),
  ...declare('statement_digest_text', 1, 1, LONGTEXT),
  ...declare('icu_version roles_graphml', 0, 0, LONGTEXT),

  ...declare('load_file', 1, 1, LONGBLOB, SIDE_EFFECT),
  ...declare('benchmark get_lock', 2, 2, BIGINT, SIDE_EFFECT),
  ...declare('is_free_lock is_used_lock ps_thread_id release_lock sleep', 1, 1, BIGINT, SIDE_EFFECT),
  ...declare('ps_current_thread_id release_all_locks', 0, 0, BIGINT, SIDE_EFFECT),
  ...declare('master_pos_wait source_pos_wait', 2, 4, BIGINT, SIDE_EFFECT),
  ...declare('wait_for_executed_gtid_set wait_until_sql_thread_after_gtids', 1, 3, BIGINT, SIDE_EFFECT),
]);
