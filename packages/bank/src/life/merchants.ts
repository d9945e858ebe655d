export interface Merchant {
  name: string;
  /** ISO 18245. */
  categoryCode: string;
  /** The range of one purchase, in minor units. */
  min: number;
  max: number;
  /** Without one, the account's own. */
  currency?: string;
  online?: boolean;
  /** The share of purchases that are sent back. */
  returns?: number;
}

const shop = (name: string, categoryCode: string, min: number, max: number, more?: Partial<Merchant>): Merchant => ({
  name,
  categoryCode,
  min,
  max,
  ...more,
});
const EUROS = { currency: 'EUR' };

/** Invented shops. */
export const MERCHANTS = {
  fares: [shop('Dunmere Buses', '4131', 200, 480), shop('Wexcombe Valley Rail', '4112', 420, 1260)],
  coffee: [
    shop('Café Lumière', '5814', 280, 890),
    shop("O'Dell's Bakery", '5462', 190, 740),
    shop('Kettle & Crumb', '5814', 310, 1050),
  ],
  groceries: [
    shop('Greenacre Stores', '5411', 640, 7200),
    shop('Pantry Lane Local', '5499', 230, 2400),
    shop('Hollin Road Pharmacy', '5912', 180, 1900),
  ],
  outings: [
    shop("The Ferryman's Rest", '5813', 560, 4200),
    shop('Trattoria Però', '5812', 1800, 7600),
    shop('Starling Picturehouse', '7832', 950, 2800),
  ],
  shopping: [
    shop('Thimble & Twine', '5651', 1500, 9500, { online: true, returns: 0.4 }),
    shop('Foxglove Books', '5942', 699, 3200, { returns: 0.1 }),
    shop('Brackenhill Fuel', '5541', 3000, 6800),
    shop('Voltaic Electricals', '5732', 1299, 14_900, { online: true, returns: 0.25 }),
  ],
  abroad: [
    shop('Boulangerie Saint-Éloi', '5462', 320, 1450, EUROS),
    shop("Brasserie de l'Écluse", '5812', 2200, 8400, EUROS),
    shop('Musée des Marées', '7991', 900, 2600, EUROS),
  ],
  subscription: [shop('Cloudberry Audio', '5815', 1099, 1099, { currency: 'USD', online: true })],
  trade: [
    shop('Dunmere Timber Supplies', '5211', 4500, 62_000, { returns: 0.05 }),
    shop('Paperwright Office', '5943', 800, 9000, { online: true }),
    shop('Brackenhill Fuel', '5541', 5000, 11_000),
  ],
} satisfies Record<string, [Merchant, ...Merchant[]]>;
export type MerchantGroup = keyof typeof MERCHANTS;
