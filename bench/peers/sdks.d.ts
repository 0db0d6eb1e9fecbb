// The benchmark installs these when it runs, so the type checker goes without their types.
declare module '@dbos-inc/dbos-sdk';
declare module '@restatedev/restate-sdk';
