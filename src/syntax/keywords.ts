const RESERVED = `accessible add all alter analyze and as asc asensitive before between bigint binary blob both by call
cascade case change char character check collate column condition constraint continue convert create cross cube
cume_dist current_date current_time current_timestamp current_user cursor database databases day_hour day_microsecond
day_minute day_second dec decimal declare default delayed delete dense_rank desc describe deterministic distinct
distinctrow div double drop dual each else elseif empty enclosed escaped except exists exit explain false fetch
first_value float float4 float8 for force foreign from fulltext function generated get grant group grouping groups
having high_priority hour_microsecond hour_minute hour_second if ignore in index infile inner inout insensitive insert
int int1 int2 int3 int4 int8 integer intersect interval into io_after_gtids io_before_gtids is iterate join json_table
key keys kill lag last_value lateral lead leading leave left like limit linear lines load localtime localtimestamp lock
long longblob longtext loop low_priority master_bind master_ssl_verify_server_cert match maxvalue mediumblob mediumint
mediumtext middleint minute_microsecond minute_second mod modifies natural not no_write_to_binlog nth_value ntile null
numeric of on optimize optimizer_costs option optionally or order out outer outfile over partition percent_rank
precision primary procedure purge range rank read reads read_write real recursive references regexp release rename
repeat replace require resignal restrict return revoke right rlike row rows row_number schema schemas
second_microsecond select sensitive separator set show signal smallint spatial specific sql sqlexception sqlstate
sqlwarning sql_big_result sql_calc_found_rows sql_small_result ssl starting stored straight_join system table
terminated then tinyblob tinyint tinytext to trailing trigger true undo union unique unlock unsigned update usage use
using utc_date utc_time utc_timestamp values varbinary varchar varcharacter varying virtual when where while window
with write xor year_month zerofill`;

const NON_RESERVED = `account action active admin after against aggregate algorithm always any array ascii at attribute
authentication autoextend_size auto_increment avg avg_row_length backup begin binlog bit block bool boolean btree
buckets bulk byte cache cascaded catalog_name chain challenge_response changed channel charset checksum cipher
class_origin client clone close coalesce code collation columns column_format column_name comment commit committed
compact completion component compressed compression concurrent connection consistent constraint_catalog
constraint_name constraint_schema contains context cpu current cursor_name data datafile date datetime day deallocate
default_auth definer definition delay_key_write description diagnostics directory disable discard disk do dumpfile
duplicate dynamic enable encryption end ends enforced engine engines engine_attribute enum error errors escape event
events every exchange exclude execute expansion expire export extended extent_size factor failed_login_attempts fast
faults fields file file_block_size filter finish first fixed flush following follows format found full general generate
geomcollection geometry geometrycollection get_format get_master_public_key get_source_public_key global grants
group_replication gtid_only handler hash help histogram history host hosts hour identified ignore_server_ids import
inactive indexes initial initial_size initiate insert_method install instance invisible invoker io io_thread ipc
isolation issuer json json_value keyring key_block_size language last leaves less level linestring list local locked
locks logfile logs master master_auto_position master_compression_algorithms master_connect_retry master_delay
master_heartbeat_period master_host master_log_file master_log_pos master_password master_port master_public_key_path
master_retry_count master_ssl master_ssl_ca master_ssl_capath master_ssl_cert master_ssl_cipher master_ssl_crl
master_ssl_crlpath master_ssl_key master_tls_ciphersuites master_tls_version master_user master_zstd_compression_level
max_connections_per_hour max_queries_per_hour max_rows max_size max_updates_per_hour max_user_connections medium member
memory merge message_text microsecond migrate minute min_rows mode modify month multilinestring multipoint multipolygon
mutex mysql_errno name names national nchar ndb ndbcluster nested network_namespace never new next no nodegroup none
nowait no_wait nulls number nvarchar off offset oj old one only open optional options ordinality organization others
owner pack_keys page parser partial partitioning partitions password password_lock_time path persist persist_only phase
plugin plugins plugin_dir point polygon port precedes preceding prepare preserve prev privileges privilege_checks_user
process processlist profile profiles proxy quarter query quick random read_only rebuild recover redo_buffer_size
redundant reference registration relay relaylog relay_log_file relay_log_pos relay_thread reload remove reorganize
repair repeatable replica replicas replicate_do_db replicate_do_table replicate_ignore_db replicate_ignore_table
replicate_rewrite_db replicate_wild_do_table replicate_wild_ignore_table replication require_row_format
require_table_primary_key_check reset resource respect restart restore resume retain returned_sqlstate returning
returns reuse reverse role rollback rollup rotate routine row_count row_format rtree savepoint schedule schema_name
second secondary secondary_engine secondary_engine_attribute secondary_load secondary_unload security serial
serializable server session share shutdown signed simple skip slave slow snapshot socket some soname sounds source
source_auto_position source_bind source_compression_algorithms source_connection_auto_failover source_connect_retry
source_delay source_heartbeat_period source_host source_log_file source_log_pos source_password source_port
source_public_key_path source_retry_count source_ssl source_ssl_ca source_ssl_capath source_ssl_cert source_ssl_cipher
source_ssl_crl source_ssl_crlpath source_ssl_key source_ssl_verify_server_cert source_tls_ciphersuites
source_tls_version source_user source_zstd_compression_level assign_gtids_to_anonymous_transactions sql_after_gtids
sql_after_mts_gaps sql_before_gtids sql_buffer_result sql_no_cache sql_thread sql_tsi_day sql_tsi_hour sql_tsi_minute
sql_tsi_month sql_tsi_quarter sql_tsi_second sql_tsi_week sql_tsi_year srid stacked start starts stats_auto_recalc
stats_persistent stats_sample_pages status stop storage stream string subclass_origin subject subpartition
subpartitions super suspend swaps switches tables tablespace table_checksum table_name temporary temptable text than
thread_priority ties time timestamp timestampadd timestampdiff tls transaction triggers truncate type types unbounded
uncommitted undefined undofile undo_buffer_size unicode uninstall unknown unregister until upgrade url user
user_resources use_frm validation value variables vcpu view visible wait warnings week weight_string without work
wrapper x509 xa xid xml year zone`;

/** In lower case. These name nothing unless they are quoted or follow a dot. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(RESERVED.split(/\s/));

const NON_RESERVED_WORDS: ReadonlySet<string> = new Set(NON_RESERVED.split(/\s/));

/** Any keyword of MySQL 8.0, reserved or not, in any case. */
export function isKeyword(word: string): boolean {
  const lower = word.toLowerCase();
  return RESERVED_WORDS.has(lower) || NON_RESERVED_WORDS.has(lower);
}

export const quoteIdentifier = (name: string): string =>
  `\`${name.includes('`') ? name.replaceAll('`', '``') : name}\``;

const PLAIN_NAME = /^[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*$/;

/** Quotes only keywords and names with special characters, as FORMAT=TREE does. */
export const quoteIdentifierIfNeeded = (name: string): string =>
  PLAIN_NAME.test(name) && !isKeyword(name) ? name : quoteIdentifier(name);
