import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { useRef } from 'react';

/** Longer than a double tap, however quickly the work ends. */
const LEAST_BUSY_MS = 1000;

export type SingleTap<Result, Input> = UseMutationResult<Result, Error, Input> & {
  press: (input: Input) => void;
};

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** A button's work that a second tap must not repeat, such as saving a file. */
export function useSingleTap<Result, Input>(
  work: (input: Input) => Promise<Result>,
): SingleTap<Result, Input> {
  // `isPending` changes only with the next render, which a second tap can come before.
  const isBusyRef = useRef(false);
  const mutation = useMutation<Result, Error, Input>({
    mutationFn: async (input) => (await Promise.all([work(input), pause(LEAST_BUSY_MS)]))[0],
    onSettled: () => {
      isBusyRef.current = false;
    },
  });
  function press(input: Input): void {
    if (isBusyRef.current) return;
    isBusyRef.current = true;
    mutation.mutate(input);
  }
  return { ...mutation, press };
}
