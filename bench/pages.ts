/** The pages that the benchmarks render. Each number gives other colours and other text. */

export const CARD_SIZE = { width: 1200, height: 630 };

export function card(number: number): string {
  const hue = (number * 37) % 360;
  return `<!DOCTYPE html><meta charset="utf-8">
<body style="margin:0;width:1200px;height:630px;display:flex;flex-direction:column;justify-content:center;
  font-family:sans-serif;color:#fff;background:linear-gradient(135deg,hsl(${hue} 70% 35%),hsl(${hue + 70} 70% 55%))">
<h1 style="margin:0 80px;font-size:72px">Post ${number}: a headline that runs over two lines of the card</h1>
<p style="margin:24px 80px;font-size:32px">example.org · ${3 + (number % 9)} minutes to read</p>`;
}

/** The card with a bar chart that a script draws. */
export function scriptedCard(number: number): string {
  return `${card(number)}
<canvas width="1040" height="120" style="margin:0 80px"></canvas>
<script>
  const pen = document.querySelector('canvas').getContext('2d');
  pen.fillStyle = '#fff';
  for (let bar = 0; bar < 40; bar++) pen.fillRect(bar * 26, 120, 20, -((bar * 53 + ${number} * 29) % 120));
</script>`;
}

/** The fields of `/v1/h2i` for a card as bytes. */
export function cardRequest(html: string, format: string): Record<string, unknown> {
  const output =
    format === 'pdf'
      ? { action: 'pdf', pdfWidth: CARD_SIZE.width, pdfHeight: CARD_SIZE.height, pdfMargin: 0 }
      : { action: 'image', format };
  return { html, ...CARD_SIZE, ...output, response: 'binary' };
}
