%token NUMBER
%left '+'
%%
sum : sum '+' sum | '-' { open(); } sum | NUMBER ;
