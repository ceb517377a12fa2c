// The settings of a policy that the page knows. Each has a name, a label, and an example or the words for its choices.

const YES_OR_NO = {true: 'Yes', false: 'No'};

export const LIMITS = [
  {name: 'concurrency', label: 'Concurrency', example: '10'},
  {name: 'rate', label: 'Rate', example: '100/m'},
  {name: 'burst', label: 'Burst', example: '20'},
];

export const GROUP_LIMITS = [
  {name: 'group_concurrency', label: 'Group concurrency', example: '1'},
  {name: 'group_rate', label: 'Group rate', example: '5/s'},
  {name: 'group_burst', label: 'Group burst', example: '10'},
  {name: 'fair', label: 'Fair', choices: YES_OR_NO},
  {name: 'ordered', label: 'Ordered', choices: YES_OR_NO},
];

export const DEFAULTS = [
  {name: 'timeout', olderName: 'runner_retry_timeout', label: 'Timeout', example: '5m'},
  {name: 'deliveries', olderName: 'runner_retry_count', label: 'Deliveries', example: '8'},
  {name: 'expires', label: 'Expires after', example: '1h'},
  {name: 'retry_delay', label: 'Retry delay', example: '10s'},
  {name: 'backoff.factor', label: 'Backoff factor', example: '2'},
  {name: 'backoff.max', label: 'Backoff up to', example: '1h'},
  {name: 'history', label: 'Keep history', choices: YES_OR_NO},
];

export const SETTINGS = [...LIMITS, ...GROUP_LIMITS, ...DEFAULTS];

// A setting's value as text, which is empty if it is not set.
export function valueOf(policy, {name, olderName}) {
  return String(name.split('.').reduce((owner, part) => owner?.[part], policy) ?? policy[olderName] ?? '');
}

// The names of a policy's other settings, such as those of a later release.
export const otherNames = policy =>
  Object.keys(policy).filter(key => !SETTINGS.some(({name, olderName}) => key === name.split('.')[0] || key === olderName));
