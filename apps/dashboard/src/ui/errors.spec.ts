import { expect, it, vi } from 'vitest';
import { ApiError } from '#libs/web';
import { complaintsOf, messageOf } from './errors.js';

// The rest of that library needs a browser.
vi.mock('#libs/web', () => vi.importActual('../../../../libs/web/src/api-error.js'));

const refusal = (message, details) => new ApiError(400, 'invalid_request', message, 'req', details);

it("gives each field its own sentences, under the form's label", () => {
  const labels = { 'credentials.app_id': 'App ID', 'credentials.private_key': 'Private key' };
  const error = refusal(
    'credentials.app_id must be digits. Copy it again. credentials.private_key is missing.',
    { fields: Object.keys(labels) },
  );
  expect(complaintsOf(error, (field) => labels[field])).toEqual([
    { field: 'credentials.app_id', text: 'App ID must be digits. Copy it again.' },
    { field: 'credentials.private_key', text: 'Private key is missing.' },
  ]);
});

it('shows no path for a field that the form lacks', () => {
  const field = 'fulfillment.items.0.variant_name';
  const error = refusal(`${field} must be a string of 1 to 200 characters.`, { field });
  expect(messageOf(error)).toBe('Variant name must be 1 to 200 characters long.');
});

it('leaves ids and file names as they are', () => {
  const message = 'This file is still needed by my_book.pdf. Revoke del_01abc.';
  expect(messageOf(refusal(message, {}))).toBe(message);
});
