/** A bulk replace on a site with 50,000 posts, beside replacing one attachment at a time. */
import type { Result } from '../result.ts';
import { withSite } from '../site.ts';

const POSTS = 50_000;
const IN_JOB = 100;
const SINGLY = 10;

interface Cost {
  seconds: number;
  rows: number;
}

const MEASURE = String.raw`
  $ids  = $add_tiny( $args['in_job'] + $args['singly'], 'linked' );
  $base = wp_upload_dir()['url'];
  // 2 KB and three images each. Every hundredth post shows one of ours.
  $wpdb->query( $wpdb->prepare(
    "INSERT INTO $wpdb->posts (post_title, post_excerpt, to_ping, pinged, post_content_filtered, post_content)
    SELECT seq, '', '', '', '', CONCAT( REPEAT('<p>Some words to fill a paragraph of a post.</p>', 36),
      '<img src=\"', %s, '/first-', seq, '.jpg\"><img src=\"', %s, '/second-', seq, '.jpg\"><img src=\"', %s,
      IF(MOD(seq, 100), CONCAT('/third-', seq), CONCAT('/linked-', MOD(seq DIV 100, %d))), '.png\">' )
    FROM seq_1_to_{$args['posts']}", $base, $base, $base, count( $ids ) ) );

  $measure = function ( $work ) use ( $wpdb ) {
    $rows  = fn() => (int) $wpdb->get_var( "SELECT SUM(ROWS_READ) FROM information_schema.TABLE_STATISTICS WHERE TABLE_NAME = '$wpdb->posts'" );
    $start = array( microtime( true ), $rows() );
    $work();
    return array( 'seconds' => microtime( true ) - $start[0], 'rows' => $rows() - $start[1] );
  };
  $singly = $measure( fn() => $call( 'image/generate', array( 'ids' => array_slice( $ids, 0, $args['singly'] ) ) + $to_webp ) );
  $job    = $measure( fn() => $finish( $call( 'jobs', array( 'type' => 'image', 'ids' => array_slice( $ids, $args['singly'] ) ) + $to_webp ) ) );
  $stale  = (int) $wpdb->get_var( "SELECT COUNT(*) FROM $wpdb->posts WHERE post_content LIKE '%/linked-%.png%'" );
  return compact( 'singly', 'job', 'stale' );`;

export default function wordpressLinksSuite(): Promise<Result[]> {
  return withSite(async ({ php }) => {
    const { singly, job, stale } = await php<{ singly: Cost; job: Cost; stale: number }>(MEASURE, {
      posts: POSTS,
      in_job: IN_JOB,
      singly: SINGLY,
    });
    const each = ({ seconds }: Cost, count: number) => (1000 * seconds) / count;
    return [
      {
        name: `Rows of posts read per attachment, job of ${IN_JOB}`,
        value: job.rows / IN_JOB / (singly.rows / SINGLY),
        target: { atMost: 0.1 },
        detail: `${(job.rows / POSTS).toFixed(1)} passes over the table in all, against ${(singly.rows / SINGLY / POSTS).toFixed(1)} for each attachment`,
      },
      {
        name: 'Speed per attachment, indexing included',
        value: each(singly, SINGLY) / each(job, IN_JOB),
        detail: `${each(job, IN_JOB).toFixed(0)} ms against ${each(singly, SINGLY).toFixed(0)} ms`,
      },
      {
        name: 'Posts left with an old link',
        value: stale,
        target: { atMost: 0 },
        detail: `of ${POSTS / 100} that had one`,
      },
    ];
  });
}
