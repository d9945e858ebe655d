import { Type, type Static } from '@sinclair/typebox';
import { CLOSED, Closed, IsoDateTime, Shape, Text } from './parts';

const Uri = Type.String({ format: 'uri' });
const TERMS = {
  CallbackUrl: Type.Optional(Uri),
  Version: Text(10),
  EventTypes: Type.Optional(Type.Array(Type.String())),
};

export const SubscriptionRequest = Type.Object({ Data: Type.Object(TERMS) }, CLOSED);
export type SubscriptionRequest = Static<typeof SubscriptionRequest>;

/** An update is the whole resource, as the bank gave it. */
export const SubscriptionUpdate = Type.Object(
  {
    Data: Type.Object({ EventSubscriptionId: Text(40), ...TERMS }),
    Links: Type.Optional(Closed({ Self: Uri }, { First: Uri, Prev: Uri, Next: Uri, Last: Uri })),
    Meta: Type.Optional(
      Closed(
        {},
        { TotalPages: Type.Integer(), FirstAvailableDateTime: IsoDateTime, LastAvailableDateTime: IsoDateTime },
      ),
    ),
  },
  CLOSED,
);
export type SubscriptionUpdate = Static<typeof SubscriptionUpdate>;

export const PollRequest = Type.Object(
  {
    maxEvents: Type.Optional(Type.Integer()),
    returnImmediately: Type.Optional(Type.Boolean()),
    ack: Type.Optional(Type.Array(Text(128))),
    setErrs: Type.Optional(Shape({}, {}, { additionalProperties: Shape({ err: Text(40), description: Text(256) }) })),
  },
  CLOSED,
);
export type PollRequest = Static<typeof PollRequest>;

export const EVENT_SCHEMAS = {
  subscription: SubscriptionRequest,
  subscriptionUpdate: SubscriptionUpdate,
  poll: PollRequest,
};
