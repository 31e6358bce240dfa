import { RuleTester } from 'eslint';
import { describe, it } from 'vitest';
import rule from './no-literal-words.js';

Object.assign(RuleTester, { describe, it });

new RuleTester({ languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } }).run(
  'no-literal-words',
  rule,
  {
    valid: [
      '<p className="soft">{WORDS.title} · {count} ×</p>',
      '<code>itpay listen</code>',
      '<Page title={`${title} · ItPay`} back={["/mail", WORDS.title]} />',
      '<Field label={WORDS.name} name="name" type="email" />',
      '<p>{status === "sent" && WORDS.sent}</p>',
      '<Table columns={{ [TERMS.name]: (row) => row.name, Actions: () => null }} />',
      '<Select options={{ now: WORDS.now }} />',
      '<Money of={{ value, currency: "CNY" }} />',
    ],
    invalid: [
      '<p>Hello</p>',
      '<>你好</>',
      '<p>{isSent ? WORDS.sent : "Not sent"}</p>',
      '<p>{name ?? `${count} left`}</p>',
      '<Field label="Name" />',
      '<Field hint={isNew && "Choose well."} />',
      '<input placeholder="Search" />',
      '<nav aria-label="Sections" />',
      '<Form submitLabel="Save" />',
      '<Page back={["/mail", "Mail"]} />',
      '<Table columns={{ Name: (row) => row.name }} />',
      '<Table columns={{ [TERMS.name]: (row) => row.name ?? "No name" }} />',
      '<Facts of={{ ...(isPaid && { "Paid at": time }) }} />',
      '<Select options={{ now: "Now" }} />',
      'new FieldError("name", "Give a name.")',
    ].map((code) => ({ code, errors: 1 })),
  },
);
