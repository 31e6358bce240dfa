import { EmailField, PatternField, UrlField } from '#libs/runtime/http';

/** The whole contact: a part that is left out or null is cleared. */
export class SetSupportRequest {
  @EmailField({
    description: 'Where buyers write to.',
    optional: true,
    example: 'help@shop.example',
  })
  email?: string;

  @UrlField({
    description: 'A help page or a contact form.',
    optional: true,
    example: 'https://shop.example/help',
  })
  url?: string;

  @PatternField({
    description: 'Shown as you write it.',
    pattern: /^\+?(?:[ ().-]{0,2}[0-9]){4,15}$/,
    expected: 'a phone number of 4 to 15 digits, such as +66 2 123 4567',
    optional: true,
    example: '+66 2 123 4567',
  })
  phone?: string;
}
