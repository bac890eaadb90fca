/** How a job's cost grows with its size, and whether killing its runners makes it skip or repeat an item. */
import type { Result } from '../result.ts';
import { type BenchSite, withSite } from '../site.ts';

const KILLS = 20;
const KILLED_ITEMS = 300;

interface Cost {
  ms: number;
  megabytes: number;
}

/** One PHP process makes the job and runs all of it, in a library of the job's size. */
function costOf(count: number): Promise<Cost> {
  return withSite(async ({ php }) => {
    await php(`$add_tiny( $args[0], 'item' );`, [count]);
    return php<Cost>(`
      $start = microtime( true );
      $job   = $finish( $call( 'jobs', array( 'type' => 'image', 'query' => 'all' ) + $to_webp ) );
      return array( 'ms' => 1000 * ( microtime( true ) - $start ) / $job['total'], 'megabytes' => memory_get_peak_usage() / 1048576 );`);
  });
}

/** Each item adds a pixel to its picture's width, so the width tells how often it was done. */
async function killedJob({ php }: BenchSite): Promise<Result> {
  const { ids, job } = await php<{ ids: number[]; job: object }>(
    `$ids = $add_tiny( $args[0], 'killed' );
    $job = $call( 'jobs', array( 'type' => 'image', 'ids' => $ids, 'chips' => array( 'padding' ), 'fields' => array( 'padLeft' => 1 ), 'output' => array( 'mode' => 'replace' ) ) );
    return compact( 'ids', 'job' );`,
    [KILLED_ITEMS],
  );
  let kills = 0;
  while (kills < KILLS) {
    const finished = await php(
      `exec( sprintf( '(sleep %.3F; kill -9 %d) > /dev/null 2>&1 &', $args['seconds'], getmypid() ) ); $finish( $args['job'] ); sleep( 5 );`,
      { job, seconds: 0.1 + 0.3 * Math.random() },
    ).catch(() => undefined);
    if (finished !== undefined) throw new Error('A runner was not killed.');
    kills++;
  }
  const { left, wrong } = await php<{ left: number; wrong: number }>(
    `$job  = $call( "jobs/{$args['job']['id']}" );
    $left = $job['total'] - $job['done'];
    $finish( $job );
    $is_wrong = fn( $id ) => 65 !== getimagesize( get_attached_file( $id ) )[0] || 2 !== count( $call( "attachments/$id/history" )['versions'] );
    return array( 'left' => $left, 'wrong' => count( array_filter( $args['ids'], $is_wrong ) ) );`,
    { job, ids },
  );
  if (left === 0) throw new Error('The job ended before its last kill.');
  return {
    name: `Items not done exactly once after ${KILLS} kills`,
    value: wrong,
    target: { atMost: 0 },
    detail: `${KILLED_ITEMS} items, ${KILLED_ITEMS - left} of them done before the last kill`,
  };
}

export default async function wordpressJobsSuite(): Promise<Result[]> {
  const [small, large] = [await costOf(1000), await costOf(10_000)];
  return [
    {
      name: 'Time per item, 10,000 against 1,000',
      value: large.ms / small.ms,
      target: { atMost: 1.25 },
      detail: `${large.ms.toFixed(1)} ms against ${small.ms.toFixed(1)} ms`,
    },
    {
      name: "PHP's peak memory, 10,000 against 1,000",
      value: large.megabytes / small.megabytes,
      target: { atMost: 1.25 },
      detail: `${large.megabytes.toFixed(1)} MB against ${small.megabytes.toFixed(1)} MB`,
    },
    await withSite(killedJob),
  ];
}
