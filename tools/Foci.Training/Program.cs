using Foci.Training;

switch (args)
{
    case ["detector", string people, string resources]:
        new DetectorTraining(people, resources, tables: null).Run();
        return 0;
    case ["detector", string people, string resources, string tables]:
        new DetectorTraining(people, resources, tables).Run();
        return 0;
    case ["generalized", string data]:
        GeneralizedFit.Print(FieldCases.Gather(data));
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: Foci.Training detector PEOPLE_FOLDER OUT_FOLDER [FOLDER_FOR_TABLES_OF_EXAMPLES]"
        );
        Console.Error.WriteLine("       Foci.Training generalized DATA_FOLDER");
        return 2;
}
