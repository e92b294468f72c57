/** A command's exit status. */
export const Status = {
  done: 0,
  nothingFound: 1,
  failed: 2,
  partial: 3,
  interrupted: 130,
} as const;
export type Status = (typeof Status)[keyof typeof Status];
