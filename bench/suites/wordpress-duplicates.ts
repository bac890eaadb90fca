/** What grouping a whole library costs WordPress and the sidecar together, and what one more upload costs. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scene } from '../../tests/support/pictures.ts';
import type { Result } from '../result.ts';
import { withSite } from '../site.ts';
import { syntheticFingerprints } from '../synthetic-fingerprints.ts';

/** Attachments with fingerprints, each with an empty file of its own so that a scan finds it unchanged. */
const FILL = String.raw`
  $wpdb->query( 'START TRANSACTION' );
  $table = "{$wpdb->prefix}davix_h2i_";
  foreach ( new SplFileObject( $args[0] ) as $index => $line ) {
    if ( '' === $line ) break;
    list( $signature, $detail ) = explode( ' ', trim( $line ) );
    $id = $index + 1000;
    $wpdb->query( "INSERT INTO $wpdb->posts (ID, post_type, post_status, post_author, post_mime_type, post_title, post_content, post_excerpt, to_ping, pinged, post_content_filtered) VALUES ($id, 'attachment', 'inherit', 1, 'image/jpeg', '$id', '', '', '', '', '')" );
    $wpdb->query( "INSERT INTO $wpdb->postmeta (post_id, meta_key, meta_value) VALUES ($id, '_wp_attached_file', '$id.jpg')" );
    touch( wp_upload_dir()['basedir'] . "/$id.jpg" );
    $stamp = H2I\Duplicates\Indexer::stamp( $id );
    wp_cache_flush();
    $wpdb->query( "INSERT INTO {$table}fingerprints (id, version, sha256, area, needed, signature) VALUES ($id, 1, SHA2($id, 256), 1, UNIX_TIMESTAMP(), '$signature')" );
    $wpdb->query( "INSERT INTO {$table}fingerprint_details VALUES ($id, '$detail')" );
    $wpdb->query( "INSERT INTO {$table}indexed (attachment_id, fingerprint_id, stamp, bytes) VALUES ($id, $id, '$stamp', 1)" );
  }
  $wpdb->query( 'COMMIT' );`;

const GROUP = String.raw`
  $start   = microtime( true );
  $job     = $finish( $call( 'jobs', array( 'type' => 'index' ) ) );
  $request = new WP_REST_Request( 'GET', '/davix-h2i/v1/duplicates' );
  $listing = microtime( true );
  $groups  = rest_do_request( $request )->get_headers()['X-WP-Total'];
  if ( isset( $job['result']['error'] ) ) throw new Exception( $job['result']['error']['message'] );
  return array( 'seconds' => microtime( true ) - $start, 'listing' => microtime( true ) - $listing, 'groups' => (int) $groups, 'megabytes' => memory_get_peak_usage( true ) / 1048576 );`;

const UPLOAD = String.raw`
  $id    = media_handle_sideload( array( 'name' => 'new.jpg', 'tmp_name' => $args[0] ) );
  $start = microtime( true );
  $call( "attachments/$id/similar" );
  return microtime( true ) - $start;`;

interface Cost {
  seconds: number;
  listing: number;
  groups: number;
  megabytes: number;
}

function costOf(count: number): Promise<Cost & { upload: number }> {
  return withSite(async ({ home, php }) => {
    const made = await syntheticFingerprints(count);
    const [lines, picture] = [join(home, 'fingerprints.txt'), join(home, 'new.jpg')];
    writeFileSync(lines, '');
    for (let from = 0; from < count; from += 5000) {
      const some = made.slice(from, from + 5000).map(({ signature, detail }) => `${signature} ${detail}\n`);
      writeFileSync(lines, some.join(''), { flag: 'a' });
    }
    await php(FILL, [lines]);
    const cost = await php<Cost>(GROUP);

    const originals = new Set(made.flatMap(({ copyOf }) => copyOf ?? [])).size;
    if (cost.groups < 0.9 * originals)
      throw new Error(`Only ${cost.groups} of ${originals} groups were found.`);
    await scene(99).toFile(picture);
    return { ...cost, upload: await php<number>(UPLOAD, [picture]) };
  });
}

export default async function wordpressDuplicatesSuite(): Promise<Result[]> {
  const [small, large] = [await costOf(10_000), await costOf(100_000)];
  const seconds = (value: number) => `${value.toFixed(1)} s`;
  return [
    {
      name: 'Full grouping through WordPress, 100,000 against 10,000',
      value: large.seconds / small.seconds,
      target: { atMost: 15 },
      detail: `${seconds(large.seconds)} for ${large.groups} groups against ${seconds(small.seconds)} for ${small.groups}; listing alone ${seconds(large.listing)}`,
    },
    {
      name: "PHP's peak memory in MB, 100,000",
      value: large.megabytes,
      target: { atMost: 128 },
      detail: `${small.megabytes} MB for 10,000`,
    },
    {
      name: 'One new upload among 100,000, against the full grouping',
      value: large.upload / large.seconds,
      target: { atMost: 0.1 },
      detail: `${seconds(large.upload)}; ${seconds(small.upload)} among 10,000`,
    },
  ];
}
