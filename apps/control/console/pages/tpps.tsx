import type { ListedTpp } from '@sandbank/tpp';
import type { VNode } from 'preact';
import { act, downloadKeys, useLive } from '../api';
import { Badge, Button, Card, Facts, Field, Form, Table, type Values } from '../parts';

const ROLES = {
  'AISP,PISP,CBPII': 'All three',
  AISP: 'AISP',
  PISP: 'PISP',
  CBPII: 'CBPII',
  'AISP,PISP': 'AISP and PISP',
};
const MOST_CLIENTS = 5;

function enrol({ name, roles, redirectUri }: Values): void {
  const details = { name, roles: roles?.split(','), redirectUris: redirectUri?.trim().split(/\s+/) };
  downloadKeys('Enrolled. Its keys are in tpp-keys.zip, and the bank keeps no copy', '/tpps', details);
}

function Tpp({ tpp: { name, roles, softwareId, redirectUris, clients, certificates } }: { tpp: ListedTpp }): VNode {
  const latest = clients
    .slice(-MOST_CLIENTS)
    .map(({ clientId }) => clientId)
    .join('\n');
  return (
    <Card
      title={name}
      actions={roles.map((role) => (
        <Badge>{role}</Badge>
      ))}
    >
      <Facts
        facts={{
          'Software id': softwareId,
          'Redirect URIs': redirectUris.join('\n'),
          [`Clients (${clients.length})`]: latest,
        }}
      />
      <Table
        rows={certificates}
        empty="It has no certificates."
        columns={{
          Certificate: ({ purpose, kid }) => (
            <>
              {purpose}
              <small>{kid}</small>
            </>
          ),
          Status: ({ status }) => <Badge>{status}</Badge>,
          Action: ({ kid, status }) =>
            status === 'active' && (
              <Button
                tone="small danger"
                onClick={() => act('The certificate is revoked', `/certificates/${kid}/revoke`)}
              >
                Revoke
              </Button>
            ),
        }}
      />
    </Card>
  );
}

export function Tpps(): VNode {
  const { data } = useLive<{ tpps: ListedTpp[] }>('/tpps');
  return (
    <>
      <Card title="Enrol a TPP">
        <Form button="Enrol and download keys" onSubmit={enrol}>
          <Field label="Name" name="name" isRequired />
          <Field label="Roles" name="roles" options={ROLES} />
          <Field label="Redirect URI" name="redirectUri" hint="https://tpp.example/callback" />
        </Form>
      </Card>
      <div class="grid">
        {data?.tpps.toReversed().map((tpp) => (
          <Tpp key={tpp.softwareId} tpp={tpp} />
        ))}
      </div>
    </>
  );
}
