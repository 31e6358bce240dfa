import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { fetchOrThrow } from '#libs/web';
import { useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { TextArea } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Copyable } from '../ui/values.js';
import { ImageField } from './image-field.js';
import { imagePath, uploadImage } from './upload-image.js';
import { WORDS } from './wording.js';

type Profile = Schemas['ShopProfileView'];

const PROFILE = '/merchant/shop';

export function Shop(): ReactNode {
  const { mode } = useAccount();
  const query = useRead<Profile>(PROFILE);
  return (
    <Page title={WORDS.title}>
      <Loaded query={query}>
        {(profile) => (
          <div className="editor stack">
            <Address profile={profile} />
            <Card title={WORDS.profile}>
              {query.isFetchedAfterMount && <ProfileForm key={mode} profile={profile} />}
            </Card>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function Address({ profile: { url, livemode } }: { profile: Profile }): ReactNode {
  return (
    <Card
      title={WORDS.address}
      actions={
        <a className="button" href={url} target="_blank" rel="noreferrer">
          {WORDS.open}
        </a>
      }
    >
      <div className="stack">
        <Copyable text={url} label={WORDS.addressLabel} />
        <p className="soft">{WORDS.lists}</p>
        {!livemode && <Notice>{WORDS.testShop}</Notice>}
        <div className="row shop-links">
          <Link href="/services">{WORDS.manageServices}</Link>
          <Link href="/settings">{WORDS.support}</Link>
        </div>
      </div>
    </Card>
  );
}

function ProfileForm({ profile }: { profile: Profile }): ReactNode {
  const { api } = useAccount();
  const [logoId, setLogoId] = useState(profile.logo_id ?? '');
  const [description, setDescription] = useState(profile.description ?? '');
  const [isSaved, setSaved] = useState(false);

  async function save({ text }: FormValues): Promise<void> {
    setSaved(false);
    await api.send('PUT', PROFILE, { description: text('description'), logo_id: logoId || null });
    setSaved(true);
  }
  /** An image belongs to one mode, so the logo is uploaded again. */
  async function copyFromTest(): Promise<void> {
    const test = await api.inTestMode().get<Profile>(PROFILE);
    if (!test.logo_id && !test.description) throw new Error(WORDS.nothingToCopy);
    const logo = test.logo_id && (await (await fetchOrThrow(imagePath(test.logo_id))).blob());
    setLogoId(logo ? await uploadImage(api, logo) : '');
    setDescription(test.description ?? '');
    setSaved(false);
  }
  return (
    <Form
      submit={save}
      submitLabel={WORDS.save}
      extra={
        <>
          <ActionButton
            run={copyFromTest}
            isHidden={!profile.livemode || Boolean(logoId || description)}
          >
            {WORDS.copyFromTest}
          </ActionButton>
          <span role="status">{isSaved && <span className="badge good">{WORDS.saved}</span>}</span>
        </>
      }
    >
      <p className="soft">{WORDS.eachMode}</p>
      <ImageField
        label={WORDS.logo}
        hint={WORDS.logoHint}
        field="logo_id"
        value={logoId}
        onChange={(id) => {
          setLogoId(id);
          setSaved(false);
        }}
      />
      <TextArea
        label={WORDS.description}
        hint={WORDS.descriptionHint}
        name="description"
        maxLength={1000}
        value={description}
        onChange={({ target }) => {
          setDescription(target.value);
          setSaved(false);
        }}
      />
    </Form>
  );
}
