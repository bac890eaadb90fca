import type { Data, VariableType } from '../template.ts';

export interface Entry {
  title: string;
  description: string;
  /** Fields of `/v1/h2i`. */
  options: Record<string, string | number | boolean>;
  /** In the order of a form. A type is given where the template's use of the variable does not tell it. */
  variables: Record<string, [label: string, type?: VariableType]>;
  required: string[];
  sample: Data;
}

const LANDSCAPE = `data:image/svg+xml;base64,${btoa(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 900" width="900" height="900">' +
    '<linearGradient id="s" x2="0" y2="1"><stop stop-color="#f7d9b0"/><stop offset=".7" stop-color="#f08a6c"/></linearGradient>' +
    '<path fill="url(#s)" d="M0 0h900v900H0z"/><circle cx="520" cy="380" r="125" fill="#fff4dc"/>' +
    '<path fill="#c9626a" d="M0 520q150-150 310-50t300 10 290-20v440H0z"/>' +
    '<path fill="#7d4468" d="M0 590q190 50 380-30t520 50v290H0z"/>' +
    '<path fill="#3f3260" d="M0 720q220-110 450-20t450-30v230H0z"/>' +
    '<path fill="#26274a" d="M0 830q300-80 520-20t380 0v90H0z"/></svg>',
)}`;

/** A design that fills a page of its own size. */
function sized(action: 'image' | 'pdf', width: number, height: number): Entry['options'] {
  return { action, format: 'png', width, height, pdfWidth: width, pdfHeight: height, pdfMargin: 0 };
}

export const CATALOGUE = {
  'social-card': {
    title: 'Social card',
    description:
      'The picture that a link gets when it is shared: a title, a byline and a photo, at 1200×630.',
    options: sized('image', 1200, 630),
    variables: {
      title: ['Title'],
      excerpt: ['Excerpt'],
      category: ['Category'],
      author: ['Author'],
      date: ['Date'],
      image: ['Picture'],
      site: ['Site'],
    },
    required: ['title'],
    sample: {
      title: 'A headline that makes people stop and read',
      excerpt: 'This is sample text. A line or two tells readers what they will find.',
      category: 'Sample',
      author: 'Author Name',
      date: '2026-03-31',
      image: LANDSCAPE,
      site: 'example.com',
    },
  },
  certificate: {
    title: 'Certificate',
    description: 'A certificate on A4 landscape, with a signature and a QR code to verify it by.',
    options: {
      action: 'pdf',
      format: 'png',
      width: 1123,
      height: 794,
      pdfFormat: 'a4',
      pdfLandscape: true,
      pdfMargin: 0,
    },
    variables: {
      name: ['Name'],
      course: ['Course or achievement'],
      heading: ['Heading'],
      intro: ['Words before the name'],
      reason: ['Words after the name'],
      text: ['Further text', 'longtext'],
      date: ['Date'],
      issuer: ['Issued by'],
      signer: ['Signed by'],
      signerTitle: ['Title of the signer'],
      signature: ['Picture of the signature'],
      number: ['Certificate number'],
      verifyUrl: ['Link for the QR code'],
      watermark: ['Watermark'],
    },
    required: ['name', 'course'],
    sample: {
      name: 'Recipient Name',
      course: 'Sample Course in Letterpress Printing',
      text: 'This is sample text. Say here what was learned, how long it took, or the grade that was earned.',
      date: '2026-03-31',
      issuer: 'Example Academy',
      signer: 'Signer Name',
      signerTitle: 'Course director',
      number: 'SAMPLE-0001',
      verifyUrl: 'https://example.com/verify/SAMPLE-0001',
    },
  },
  invoice: {
    title: 'Invoice',
    description: 'An invoice on A4 with exact totals. Long ones run over several numbered pages.',
    options: { action: 'pdf', format: 'png', width: 794, height: 1123, pdfFormat: 'a4', fullPage: true },
    variables: {
      number: ['Invoice number'],
      date: ['Date'],
      dueDate: ['Due date'],
      status: ['Status'],
      seller: ['Seller'],
      sellerAddress: ['Address of the seller'],
      customer: ['Customer'],
      customerAddress: ['Address of the customer'],
      items: ['Line items'],
      'items.description': ['Description', 'text'],
      'items.quantity': ['Quantity'],
      'items.price': ['Unit price'],
      'items.taxRate': ['Tax rate of the line, in percent'],
      currency: ['Currency code'],
      taxRate: ['Tax rate in percent'],
      discount: ['Discount in percent'],
      notes: ['Notes'],
      paymentUrl: ['Link for the QR code'],
      watermark: ['Watermark'],
    },
    required: ['number', 'customer', 'items', 'items.description', 'items.price'],
    sample: {
      number: 'SAMPLE-0001',
      date: '2026-03-31',
      dueDate: '2026-04-30',
      status: 'Due',
      seller: 'Example Studio',
      sellerAddress: '1 Sample Street\nSample City 00000\nbilling@example.com',
      customer: 'Customer Name',
      customerAddress: '2 Example Road\nExample Town 00000',
      items: [
        { description: 'Brand workshop, one day', quantity: 1, price: 1200 },
        { description: 'Page design, by the hour', quantity: 18.5, price: 95 },
        { description: 'Illustrations', quantity: 6, price: 140 },
        { description: 'Hosting, by the month', quantity: 12, price: 19.99 },
      ],
      taxRate: 20,
      notes: 'This is a **sample**. Put your payment terms and bank details here.',
      paymentUrl: 'https://example.com/pay/SAMPLE-0001',
    },
  },
  quote: {
    title: 'Quote',
    description: 'A quotation or a testimonial with its author, as a 1080×1080 picture.',
    options: sized('image', 1080, 1080),
    variables: {
      quote: ['Quotation'],
      author: ['Author'],
      role: ['Role or source'],
      image: ['Portrait'],
      site: ['Site'],
    },
    required: ['quote'],
    sample: {
      quote: 'Put a few words here that deserve to be read twice, and give them room.',
      author: 'Author Name',
      role: 'Sample quotation',
      image: LANDSCAPE,
      site: 'example.com',
    },
  },
  'product-label': {
    title: 'Product label',
    description: 'A label of 4×3 inches with a price, a barcode and a QR code.',
    options: { ...sized('pdf', 384, 288), deviceScaleFactor: 3 },
    variables: {
      name: ['Product name'],
      description: ['Description'],
      size: ['Size or weight'],
      price: ['Price'],
      currency: ['Currency code'],
      maker: ['Maker'],
      status: ['Badge'],
      sku: ['Article number'],
      barcode: ['Barcode'],
      url: ['Link for the QR code'],
    },
    required: ['name'],
    sample: {
      name: 'Sample Roast Coffee',
      description: 'Whole beans. A line or two about the product goes here.',
      size: '250 g',
      price: 12.5,
      maker: 'Example Goods',
      status: 'New',
      sku: 'SAMPLE-250',
      // Numbers that begin with 2 are for use inside a shop, and name no real product.
      barcode: '2001234567893',
      url: 'https://example.com/sample',
    },
  },
  carousel: {
    title: 'Carousel',
    description: 'A cover, any number of slides and a closing one, at 1080×1350, as one PDF.',
    options: sized('pdf', 1080, 1350),
    variables: {
      title: ['Title'],
      subtitle: ['Subtitle'],
      slides: ['Slides'],
      'slides.heading': ['Heading'],
      'slides.text': ['Text'],
      'slides.image': ['Picture'],
      closing: ['Closing words'],
      author: ['Author'],
      site: ['Site or handle'],
    },
    required: ['title', 'slides'],
    sample: {
      title: 'Three steps to a carousel that people finish',
      subtitle: 'A sample to replace with your own story',
      slides: [
        {
          heading: 'Open with a promise',
          text: 'Say on the cover what the reader gets, in **ten words or fewer**.',
        },
        { heading: 'Show it', text: 'A slide may have a picture above its text.', image: LANDSCAPE },
        { heading: 'Keep to one idea a slide', text: '- Short sentences\n- Plain words\n- Room to breathe' },
      ],
      closing: 'Found this useful? Pass it on.',
      author: 'Author Name',
      site: 'example.com',
    },
  },
} satisfies Record<string, Entry>;
