/** The "Regenerate sizes" job, backups and hooks included, beside core's own function with GD and with Imagick. */
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import sharp from 'sharp';
import { cameraPhotos } from '../photos.ts';
import type { Result } from '../result.ts';
import { withSite } from '../site.ts';

const PHOTOS = 20;
/** The three take turns at this many photos, so that a change in the machine's load hits them all. */
const PER_TURN = 5;

const TURN = String.raw`
  ini_set( 'memory_limit', '1G' );
  $ids = array();
  foreach ( $args as $source ) {
    copy( $source, $paths[] = wp_upload_dir()['path'] . '/' . basename( $source ) );
    $ids[] = wp_insert_attachment( array( 'post_mime_type' => 'image/jpeg' ), end( $paths ) );
  }
  $files = fn() => array_sum( array_map( fn( $id ) => count( wp_get_attachment_metadata( $id )['sizes'] ), $ids ) );
  foreach ( array( 'Imagick', 'GD' ) as $editor ) {
    remove_all_filters( 'wp_image_editors' );
    add_filter( 'wp_image_editors', fn() => array( "WP_Image_Editor_$editor" ) );
    $start = microtime( true );
    foreach ( $ids as $index => $id ) wp_update_attachment_metadata( $id, wp_generate_attachment_metadata( $id, $paths[ $index ] ) );
    $seconds[ $editor ] = microtime( true ) - $start;
    $made[] = $files();
  }
  $start = microtime( true );
  $finish( $call( 'jobs', array( 'type' => 'sizes', 'ids' => $ids ) ) );
  $seconds['ours'] = microtime( true ) - $start;
  if ( array( $files(), $files() ) !== $made ) throw new Exception( 'The three did not make the same sizes.' );
  return $seconds;`;

export default function wordpressSizesSuite(): Promise<Result[]> {
  return withSite(async ({ home, php }) => {
    const files: string[] = [];
    const photos = await cameraPhotos(PHOTOS);
    // Debian's packages have fewer that are large enough, so some come a second time, mirrored.
    for (let index = 0; photos.length < PHOTOS; index++) {
      photos.push(await sharp(photos[index]).flop().jpeg({ quality: 95, optimiseCoding: false }).toBuffer());
    }
    for (const photo of photos) {
      files.push(path.join(home, `photo-${files.length}.jpg`));
      await writeFile(files.at(-1)!, photo);
    }

    const seconds = { GD: 0, Imagick: 0, ours: 0 };
    for (let start = 0; start < files.length; start += PER_TURN) {
      const turn = await php<typeof seconds>(TURN, files.slice(start, start + PER_TURN));
      for (const name of ['GD', 'Imagick', 'ours'] as const) seconds[name] += turn[name];
    }
    const each = (total: number) => `${((1000 * total) / files.length).toFixed(0)} ms`;
    return [
      {
        name: `Regenerating sizes, ${files.length} camera photos`,
        value: Math.min(seconds.GD, seconds.Imagick) / seconds.ours,
        target: { atLeast: 3 },
        detail: `${each(seconds.ours)} a photo against ${each(seconds.GD)} with GD and ${each(seconds.Imagick)} with Imagick`,
      },
    ];
  });
}
