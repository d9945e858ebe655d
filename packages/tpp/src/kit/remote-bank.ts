import type { Connection } from '../connection';
import { ControlClient } from '../control-client';
import type { BankInfo } from '../control-types';
import { dialectOf } from '../dialect';
import { Tpp } from '../tpp';
import { TestTpp } from './test-tpp';

export interface TppOptions {
  authMethod?: string;
  /** Any of these three enrols a new TPP with keys of its own, which takes longer. */
  name?: string;
  roles?: string[];
  redirectUris?: string[];
}

/** A running bank, wherever it runs. */
export class RemoteBank {
  readonly #connections: Connection[] = [];

  constructor(
    readonly control: ControlClient,
    readonly info: BankInfo,
  ) {}

  /** Registers a new client, so that its faults, rules and journal are its own. */
  async tpp({ authMethod, ...enrolment }: TppOptions = {}): Promise<TestTpp> {
    const credentials = await (Object.keys(enrolment).length > 0
      ? this.control.enrol(enrolment)
      : this.control.readyTpp());
    const tpp = await Tpp.connect(this.info, credentials);
    this.#connections.push(tpp.connection);
    await tpp.register(authMethod === undefined ? {} : { token_endpoint_auth_method: authMethod });
    return new TestTpp(tpp, this.control);
  }

  /** The client that is registered from the start, whose keys are in the certs folder. */
  async readyClient(): Promise<TestTpp> {
    const { clientIds, clientSecrets, ...credentials } = await this.control.readyTpp();
    const tpp = await Tpp.connect(this.info, credentials);
    this.#connections.push(tpp.connection);
    const [method = '', clientId = ''] = Object.entries(clientIds)[0] ?? [];

    tpp.registration = {
      client_id: clientId,
      token_endpoint_auth_method: method,
      client_secret: clientSecrets?.[method],
      redirect_uris: credentials.redirectUris,
      scope: dialectOf(this.info).scopes.join(' '),
    };
    return new TestTpp(tpp, this.control);
  }

  /** Closes its clients' connections, and leaves the bank running. */
  close(): void {
    for (const connection of this.#connections.splice(0)) connection.close();
  }
}

/** Reaches a bank by its control address, such as http://localhost:9446. */
export async function connect(url: string, { controlToken }: { controlToken?: string } = {}): Promise<RemoteBank> {
  const control = new ControlClient(url, controlToken);
  return new RemoteBank(control, await control.info());
}
