/** An average spectrum as the AMS spectral database takes it. */
import { type ReactNode, useState } from 'react';
import { download } from '../../api/client.ts';
import { useCatalogue, useSpeciesNames } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { Field } from '../../controls/Field.tsx';
import { asAssignments, OptionForm } from '../../forms/OptionForm.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { useJsonParam, useParam, useSharedQuery } from '../../view/url.ts';

export function Submission(): ReactNode {
  const { runs } = useSharedQuery();
  const [species, setSpecies] = useParam('submitted', 'Org');
  const [highestMz, setHighestMz] = useParam('highestMz', '300');
  const [metadata, setMetadata] = useJsonParam<Record<string, string>>('database');
  const [warnings, setWarnings] = useState<string[]>();
  const schema = useCatalogue()?.forms.database ?? {};
  const asked = { runs, species, highestMz: Number(highestMz) };
  const keepHighestMz = (text: string): void => {
    if (!/^\d*$/.test(text)) throw new Error('Give a whole number, such as 300.');
    setHighestMz(text);
  };
  const save = async (): Promise<void> => {
    setWarnings(undefined);
    setWarnings(await download('submission', { ...asked, metadata }));
  };
  return (
    <Card
      title="For the AMS spectral database"
      caption="The average spectrum of the selected runs, as the database's three files. Nothing is sent."
    >
      <div className="toolbar">
        <Field
          layout="inline"
          label="Species to submit"
          size={10}
          value={species}
          suggestions={useSpeciesNames()}
          onCommit={setSpecies}
        />
        <Field
          layout="inline"
          label="Highest m/z"
          size={5}
          value={highestMz}
          onCommit={keepHighestMz}
        />
      </div>
      <OptionForm schema={schema} label="the submission" value={metadata} onChange={setMetadata} />
      <div className="toolbar">
        <ActionButton onClick={save}>Download the submission</ActionButton>
      </div>
      <Warnings notes={{ warnings }} />
      <FoldedCommand
        words={['submission']}
        options={{ ...asked, meta: asAssignments(metadata), output: 'spectrum.itx' }}
      />
    </Card>
  );
}
