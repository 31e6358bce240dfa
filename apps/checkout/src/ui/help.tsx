import { createContext, type ReactNode, use } from 'react';
import { Link } from 'wouter';
import { contactsOf, findPurchasesPath, type Shop } from '#libs/web/wording';
import { useLanguage } from './language.js';
import { Fact } from './outcome.js';

/** What a page knows of whom to ask, and about what. */
export interface Help {
  shop?: Shop;
  paymentId?: string;
}

export const HelpContext = createContext<Help>({});

/** The end of every page. */
export function HelpCard({ offersFind }: { offersFind: boolean }): ReactNode {
  const { words } = useLanguage();
  const { shop } = use(HelpContext);
  if (!shop && !offersFind) return null;
  return (
    <section className="card help">
      <h2>{words.needHelp}</h2>
      {shop && <p className="sold-by">{words.soldBy(shop.seller.name)}</p>}
      <SellerContacts />
      {offersFind && <FindPurchasesLink className="secondary" />}
    </section>
  );
}

export function FindPurchasesLink({ className }: { className: string }): ReactNode {
  const { words } = useLanguage();
  return (
    <Link className={className} href={findPurchasesPath(use(HelpContext).shop)}>
      {words.findPurchases}
    </Link>
  );
}

export function SellerContacts(): ReactNode {
  const { words } = useLanguage();
  const { shop, paymentId } = use(HelpContext);
  if (!shop) return null;
  const contacts = contactsOf(shop, words, paymentId);
  if (contacts.length === 0) return <p className="note">{words.noContact}</p>;
  return (
    <dl className="facts contacts">
      {contacts.map(({ label, text, href }) => (
        <Fact key={label} name={label}>
          <a href={href} target={href.startsWith('http') ? '_blank' : undefined} rel="noreferrer">
            <bdi>{text}</bdi>
          </a>
        </Fact>
      ))}
    </dl>
  );
}
