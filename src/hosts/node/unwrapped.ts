/** A function of Node's without the wrappers of tracers, which would take our own requests for the application's. */
export function unwrapped<Wrapped extends object>(wrapped: Wrapped): Wrapped {
  // Where shimmer, and so OpenTelemetry and Sentry, keep what they have wrapped.
  return '__original' in wrapped ? unwrapped(wrapped.__original as Wrapped) : wrapped
}
