import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { CurrentPrincipal, Operation, type Principal } from '#libs/runtime/http';
import {
  DeactivateLicenseRequest,
  LicenseFileRequest,
  LicenseFileView,
  LicenseSeatsView,
  LicenseUseRequest,
  LicenseValidationView,
} from './license-use.dto.js';
import { LicenseUses } from './license-uses.js';
import { LicenseKeyRequest } from './license.dto.js';

const PUBLIC = { access: 'public', body: 'json', crossOrigin: true } as const;

/** The key in the body is the credential. */
@ApiTags('Licences')
@Controller('v1/licenses')
export class LicenseUsesController {
  constructor(private readonly uses: LicenseUses) {}

  @Post('validate')
  @Operation({
    ...PUBLIC,
    id: 'validateLicense',
    summary: 'Check a licence key',
    description: 'It answers 200 for an unknown key too, and changes nothing.',
    returns: LicenseValidationView,
  })
  validate(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: LicenseUseRequest,
  ): Promise<LicenseValidationView> {
    return this.uses.validate(ip, request);
  }

  @Post('activate')
  @Operation({
    ...PUBLIC,
    id: 'activateLicense',
    summary: 'Take a seat of a licence',
    description: 'An instance that holds a seat takes no second one.',
    returns: LicenseValidationView,
    errors: ['not_found', 'invalid_state', 'activation_limit'],
  })
  activate(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: LicenseUseRequest,
  ): Promise<LicenseValidationView> {
    return this.uses.activate(ip, request);
  }

  @Post('deactivate')
  @Operation({
    ...PUBLIC,
    id: 'deactivateLicense',
    summary: 'Give a seat back',
    description: 'Repeating it changes nothing.',
    returns: LicenseValidationView,
    errors: ['not_found', 'invalid_state'],
  })
  deactivate(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: DeactivateLicenseRequest,
  ): Promise<LicenseValidationView> {
    return this.uses.deactivate(ip, request);
  }

  @Post('seats')
  @Operation({
    ...PUBLIC,
    id: 'listLicenseSeats',
    summary: "See who holds a licence's seats",
    returns: LicenseSeatsView,
    errors: ['not_found'],
  })
  seats(
    @CurrentPrincipal() { ip }: Principal,
    @Body() { key }: LicenseKeyRequest,
  ): Promise<LicenseSeatsView> {
    return this.uses.seats(ip, key);
  }

  @Post('file')
  @Operation({
    ...PUBLIC,
    id: 'getLicenseFile',
    summary: 'Get a signed licence file, to check offline',
    description: 'With an `instance`, which must hold a seat, the file is good only for that one.',
    returns: LicenseFileView,
    errors: ['not_found', 'invalid_state'],
  })
  file(
    @CurrentPrincipal() { ip }: Principal,
    @Body() request: LicenseFileRequest,
  ): Promise<LicenseFileView> {
    return this.uses.file(ip, request);
  }
}
