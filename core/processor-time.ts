/** Bound now, since the explorer replaces the clocks while a ring's code runs. */
const cpuUsage = process.cpuUsage.bind(process);

/** The processor time that this process has had, in milliseconds. A busy machine does not add to it. */
export function processorMs(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}
