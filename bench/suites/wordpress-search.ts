/** The Media Library's search of a large library, with and without the text of its files. */
import type { Result } from '../result.ts';
import { withSite } from '../site.ts';

const SIZE = { attachments: 50_000, files: 3000, pages: 8, rounds: 5 };

const SEARCHES = {
  'A rare word': 'wombat',
  'A word in every file': 'everywhere',
  'A phrase of common words': '"word1x word2x"',
  'Three Japanese characters': '東京都',
};

const MEASURE = String.raw`
  $wpdb->query( "INSERT INTO $wpdb->posts (post_type, post_status, post_mime_type, post_author, post_date, post_title, post_excerpt, to_ping, pinged, post_content_filtered, post_content)
    SELECT 'attachment', 'inherit', 'application/pdf', 1, NOW() - INTERVAL seq HOUR, CONCAT('File ', seq), '', '', '', '', '' FROM seq_1_to_{$args['attachments']}" );
  $wpdb->query( "INSERT INTO $wpdb->postmeta (post_id, meta_key, meta_value) SELECT ID, '_wp_attached_file', CONCAT('file-', ID, '.pdf') FROM $wpdb->posts WHERE post_type = 'attachment'" );

  // 300 words a page, out of 50,000 that are as unevenly common as a language's.
  mt_srand( 1 );
  $store = new H2I\Search\TextStore( new H2I\Storage\Database( $wpdb ) );
  $page  = fn() => implode( ' ', array_map( fn() => 'word' . (int) ( 50000 ** ( mt_rand() / mt_getrandmax() ) ) . 'x', range( 1, 300 ) ) );
  foreach ( $wpdb->get_col( "SELECT ID FROM $wpdb->posts WHERE post_type = 'attachment' LIMIT {$args['files']}" ) as $index => $id ) {
    $pages     = array_map( $page, range( 1, $args['pages'] ) );
    $pages[3] .= ' everywhere' . ( $index % 100 ? '' : ' wombat 本日は東京都の天気' );
    $reading   = $store->start( (int) $id, sha1( $id ), 'eng' );
    $reading->page_count = $reading->pages_read = count( $pages );
    $store->add( $reading, $pages );
  }

  $search = function ( $words, $is_plain ) {
    wp_cache_flush();
    $_REQUEST['query']['s'] = $words;
    $start = microtime( true );
    $query = new WP_Query( wp_edit_attachments_query_vars( array( 's' => $words, 'suppress_filters' => $is_plain ) ) );
    array_map( fn( $post ) => apply_filters( 'wp_prepare_attachment_for_js', array( 'id' => $post->ID ), $post, array() ), $query->posts );
    return array( 'ms' => 1000 * ( microtime( true ) - $start ), 'found' => $query->found_posts );
  };
  // Snippets are made only inside the grid's own request.
  $GLOBALS['wp_current_filter'][] = 'wp_ajax_query-attachments';
  $results = array();
  foreach ( $args['searches'] as $name => $words ) {
    $rounds = array_map( fn() => array( $search( $words, true ), $search( $words, false ) ), range( 1, $args['rounds'] ) );
    $best   = fn( $side ) => min( array_column( array_column( $rounds, $side ), 'ms' ) );
    $results[ $name ] = array( 'plain' => $best( 0 ), 'ours' => $best( 1 ), 'found' => $rounds[0][1]['found'] );
  }
  return $results;`;

type Timings = Record<string, { plain: number; ours: number; found: number }>;

export default function wordpressSearchSuite(): Promise<Result[]> {
  return withSite(async ({ php }) => {
    const timings = await php<Timings>(MEASURE, { ...SIZE, searches: SEARCHES });
    return Object.entries(timings).map(([name, { plain, ours, found }]) => {
      if (found === 0) throw new Error(`${name}: nothing was found.`);
      return {
        name: `${name}, against titles alone`,
        value: ours / plain,
        // What is in every file costs a read of every file's row, and is only reported.
        target: found < 100 ? { atMost: 2 } : undefined,
        detail: `${ours.toFixed(0)} ms against ${plain.toFixed(0)} ms, ${found} found`,
      };
    });
  });
}
