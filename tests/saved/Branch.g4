grammar Branch;
file : term EOF ;
term : term '+' term | 'if' term | 'if' term 'else' term | NAME ;
NAME : [a-z]+ ;
