/**
 * The script that the nodes load into an AudioWorklet: `processors.ts` and the ring, which the build puts here.
 * Where a content security policy forbids `blob:` scripts, save it as a file and pass its address as `processorUrl`.
 */
export const processorSource: string = 'throw new Error("ringkit/audio has to be built: npm run build");';
