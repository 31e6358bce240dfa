// Sets the gateway's clock back, so that its sales fall on a day that later ones do not add to.
import { Clock, DAY_MS } from '#libs/kernel';

Clock.prototype.now = (): number => Date.now() - 2 * DAY_MS;
