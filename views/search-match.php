<?php
/**
 * Where a search found its words inside a file.
 *
 * @var array{match: array{url: string, place: string, before: string, match: string, after: string}} $args
 */

defined( 'ABSPATH' ) || exit;

// esc_html() would let the entities in a file's text through.
$escaped = static fn( string $part ): string => htmlspecialchars( $args['match'][ $part ], ENT_QUOTES, 'UTF-8' );
?>
<a href="<?php echo esc_url( $args['match']['url'] ); ?>"><?php echo esc_html( $args['match']['place'] ); ?></a>
<p dir="auto"><?php echo $escaped( 'before' ) . '<mark>' . $escaped( 'match' ) . '</mark>' . $escaped( 'after' ); // phpcs:ignore WordPress.Security.EscapeOutput ?></p>
