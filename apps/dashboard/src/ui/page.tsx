import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { asLeft, useRememberedQuery } from './address.js';

interface PageProps {
  title: string;
  badge?: ReactNode;
  back?: [href: string, label: string];
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, badge, back, actions, children }: PageProps): ReactNode {
  useRememberedQuery();
  return (
    <div className="page">
      <title>{`${title} · ItPay`}</title>
      <div className="page-head">
        <div>
          {back && (
            <Link className="back" href={asLeft(back[0])}>
              ← {back[1]}
            </Link>
          )}
          <div className="row">
            <h1>
              <bdi>{title}</bdi>
            </h1>
            {badge}
          </div>
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

export function Card({
  title,
  actions,
  children,
}: {
  title?: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card">
      {title && (
        <div className="card-head">
          <h2>{title}</h2>
          {actions && <div className="row">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

/** A fact with no value is left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(of)
        .filter(([, value]) => Boolean(value) || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
